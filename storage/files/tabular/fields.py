"""A table with a row or a column for each job: deciding what each of its fields is."""

from collections.abc import Sequence
from itertools import groupby
from statistics import fmean

from ....problems import InputError, unknown_name
from ..draft import FIELDS, NOUNS, Draft
from ..headings import line_of, machine_number, names_a_machine, role_of, roles_of, words
from ..numbers import Column, counts_up, is_clock, is_date, is_number, whole
from ..options import ROLES, Options, column_option


def stated_roles(columns: Sequence[Column], options: Options) -> dict[int, str]:
    """The roles that the user gave, by column index."""
    keys = {str(index + 1): index for index in range(len(columns))}
    keys |= {column.label.casefold(): index for index, column in enumerate(columns) if column.label}
    for key in options.columns:
        if str(key).casefold() not in keys:
            raise unknown_name(
                "column", str(key), [each.label or str(i + 1) for i, each in enumerate(columns)]
            )
    return {keys[str(key).casefold()]: role for key, role in options.columns.items()}


def read_fields(
    columns: Sequence[Column], options: Options, draft: Draft, machines: int | None = None
) -> None:
    """Fill the draft from columns that have a cell for each job. `machines` is what a size line promised."""
    stated = stated_roles(columns, options)
    kept = [index for index, column in enumerate(columns) if column.label or any(column.cells)]
    named = roles_of([column.label for column in columns])
    roles = {index: stated.get(index) or _plain_role(columns[index], named[index], draft) for index in kept}
    guessed = [index for index in kept if roles[index] is None]
    for index in guessed:
        roles[index] = _guess(index, columns, roles, machines, draft)
    names = [index for index in kept if roles[index] == "job"]
    name = min(
        names,
        key=lambda index: (index not in stated, all(map(is_number, columns[index].cells))),
        default=None,
    )
    for index in kept:
        if (role := roles[index]) == "machine":
            draft.machines.append(columns[index])
        elif role in FIELDS:
            draft.add(role, columns[index])
        elif index == name:
            draft.job_names = _job_names(columns[index], draft)
        else:
            roles[index] = "ignore"
    if not draft.machines:
        raise InputError(
            f"{columns[0].place(0)}: no column holds processing times. "
            f"Head them M1, M2, …, or mark them with {column_option('HEADING', 'machine')}."
        )
    _order_machines(draft)
    for index in guessed:
        if roles[index] == "machine" and machines is None:
            _doubt_outlier(columns[index], index, draft)
    for role, noun in {"job": "job names", "machine": "machines", **NOUNS, "ignore": "ignored"}.items():
        if labels := [columns[index].label or f"#{index + 1}" for index in kept if roles[index] == role]:
            shown = labels if len(labels) <= 12 else [*labels[:10], "…", labels[-1]]
            draft.account.append(f"{noun}: {', '.join(shown)}")


def _plain_role(column: Column, role: str | None, draft: Draft) -> str | None:
    """The role that the heading settles."""
    numbers = any(map(is_number, column.cells))
    if role in ("release", "setup"):
        for index, cell in enumerate(column.cells):
            if cell and whole(cell) != 0 and cell != "-1":
                noun = "release dates" if role == "release" else "setup times"
                complaint = f"none of the problems has {noun}. To do without them, use"
                raise column.error(index, f"{complaint} {column_option(column.label, 'ignore')}.")
    if role in ("machine", "step") and numbers:
        raise column.error(0, "a row per operation needs columns headed job, machine and duration.")
    if role == "figure" and numbers:
        draft.doubts.append(
            f"Ignored {column.label!r}. To use it, give {column_option(column.label, 'ROLE')}."
        )
    if role in FIELDS or role == "job":
        return role if any(column.cells) else "ignore"
    if role == "time" or (role is None and machine_number(column.label) is not None):
        return "machine"
    return None if role is None else "ignore"


def _guess(
    index: int, columns: Sequence[Column], roles: dict[int, str | None], machines: int | None, draft: Draft
) -> str:
    """The role of a column whose heading, if it has one, does not tell."""
    column, key = columns[index], columns[index].label or index + 1
    cells, leading = column.cells, index == min(roles)
    if (
        leading
        and "job" in roles.values()
        and not names_a_machine(column.label)
        and roles.get(index + 1) == "job"
    ):
        return "ignore" if not column.label or counts_up(cells) or not any(map(is_number, cells)) else "job"
    leading &= "job" not in roles.values()
    numbers = sum(map(is_number, cells))
    headed = any(each.label for each in columns)
    if not any(cells):
        return "machine" if names_a_machine(column.label) else "ignore"
    if (names_a_machine(column.label) and not (leading and not numbers)) or any(map(is_clock, cells)):
        return "machine"
    if not numbers or (leading and 2 * numbers <= len(cells)):
        if any(map(is_date, cells)):
            draft.doubts.append(f"Ignored the calendar dates in column {key!r}. Give due dates as numbers.")
            return "ignore"
        return "job" if leading or ("job" not in roles.values() and all(cells)) else "ignore"
    numbered = sum(machine_number(each.label) is not None for each in columns)
    spare = 0 if machines is None else sum(role in (None, "machine") for role in roles.values()) - machines
    if leading and len(columns) > 1 and len(set(cells)) == len(cells):
        if (headed and not column.label) or (counts_up(cells) and (numbered or spare > 0)):
            return "job"
        if numbered or (machines is None and len(cells) > 2 and _consecutive(cells)):
            draft.doubts.append(
                f"Took column {key!r} for job numbers. If not, give {column_option(key, 'machine')}."
            )
            return "job"
    if spare == 1 and index == max(roles) and "due" not in roles.values():
        draft.doubts.append(
            f"Took the extra column for due dates. If not, give {column_option(key, 'ROLE')}."
        )
        return "due"
    if headed and not column.label:
        row = next(row for row, cell in enumerate(cells) if cell)
        raise column.error(row, f"{cells[row]!r} stands under no heading. Add one, or remove the cell.")
    if numbered > 1 and not (machines and spare == 0):
        raise column.error(
            0,
            f"cannot tell what this column is. Rename it, or give {column_option(key, 'ROLE')} "
            f"with one of {', '.join(ROLES)}.",
        )
    return "machine"


def _consecutive(cells: Sequence[str]) -> bool:
    first = whole(cells[0])
    ascending = first is not None and all(whole(cell) == first + index for index, cell in enumerate(cells))
    return ascending or (len(cells) > 4 and counts_up(sorted(cells, key=lambda cell: whole(cell) or 0)))


def _job_names(column: Column, draft: Draft) -> list[str]:
    if not all(column.cells):
        draft.doubts.append(f"The job at {column.place(list(column.cells).index(''))} has no name.")
    elif len(set(column.cells)) < len(column.cells):
        draft.doubts.append("Some jobs have the same name. Took each for a job of its own.")
    return [cell or f"#{index + 1}" for index, cell in enumerate(column.cells)]


def _order_machines(draft: Draft) -> None:
    """Find assembly lines from headings like "L1 M1", and check that numbered machines stand in order."""
    labels = [column.label for column in draft.machines]
    lines = [line_of(label) for label in labels]
    merged = len(set(lines)) > 1 and lines[-1] == lines[-2]  # under a merged cell that may not span it
    if len(labels) > 1 and all(lines[:-1]) and (merged or not lines[-1]):
        if merged:
            draft.doubts.append(f"Took the last machine, {labels[-1]!r}, for the assembly machine.")
        draft.lines = [len(list(group)) for _, group in groupby(lines[:-1])]
        if len(draft.lines) > len(set(lines[:-1])):
            raise draft.machines[0].error(0, "the machines of each line must stand side by side.")
        return
    numbers = [number for label in labels if (number := machine_number(label)) is not None]
    if len(set(numbers)) < len(numbers) or len(set(map(words, filter(None, labels)))) < sum(
        map(bool, labels)
    ):
        draft.doubts.append("Some machines have the same name or number. Took each for a machine of its own.")
    elif numbers != sorted(numbers):
        if len(numbers) == len(labels) and labels == sorted(labels):  # M1, M10, M2: a pivot table's order
            draft.machines.sort(key=lambda column: machine_number(column.label) or 0)
            draft.doubts.append(
                "The machines stand in alphabetical order. Took them in the order of their numbers."
            )
        else:
            draft.doubts.append(
                "Took the machines in the order in which they stand, not that of their numbers."
            )


def _doubt_outlier(column: Column, index: int, draft: Draft) -> None:
    """Order numbers, due dates and totals stand at an edge, and are far larger than processing times."""

    def size(each: Column) -> float:
        return fmean(whole(cell.replace(",", ".").partition(".")[0]) or 0 for cell in each.cells[:200])

    if names_a_machine(column.label) or not any(
        column is edge for edge in (draft.machines[0], draft.machines[-1])
    ):
        return
    others = [size(each) for each in draft.machines if each is not column]
    if (
        others
        and draft.jobs > 2
        and size(column) >= max(1.9 * max(others), 1)
        and size(column) >= 2 * fmean(others)
    ):
        key = column.label or index + 1
        draft.doubts.append(
            f"Took column {key!r} for a machine, though its values are large. "
            f"If it holds due dates or job numbers, give {column_option(key, 'due')} or =job."
        )


def without_totals(columns: Sequence[Column], draft: Draft) -> list[Column]:
    """Drop the rows that sum the others up."""
    labels = [column.cells for column in columns[:2]]
    count = len(labels[0])
    totals = {
        row for cells in labels for row in range(max(1, count - 3), count) if role_of(cells[row]) == "total"
    }
    totals |= {
        row for row, cell in enumerate(labels[0]) if "total" in cell.lower() and role_of(cell) == "total"
    }
    if not totals and count > 3 and sum(map(_ends_in_sum, columns)) > max(1, len(columns) - 4):
        if labels[0][-1]:
            draft.doubts.append(
                f"Took {columns[0].place(count - 1)} for a job, though it is the sum of the others."
            )
        else:
            totals.add(count - 1)
    if not totals or len(totals) == count:
        return list(columns)
    draft.account += [f"skipped {columns[0].place(row).partition(',')[0]}, a total" for row in sorted(totals)]
    return [column.select([row for row in range(count) if row not in totals]) for column in columns]


def _ends_in_sum(column: Column) -> bool:
    last = whole(column.cells[-1])
    if not last or last < (whole(column.cells[0]) or 0) + (whole(column.cells[1]) or 0):
        return False
    return last == sum(whole(cell) or 0 for cell in column.cells[:-1])
