"""A table with a row or a column for each job: from the roles of its columns to a draft."""

from collections.abc import Sequence
from itertools import groupby

from ....problems import unknown_name
from ..draft import FIELDS, NOUNS, Draft
from ..headings import line_of, machine_number, roles_of, words
from ..numbers import Column
from ..options import Options
from .candidates import SETTLE_MACHINES, Candidate, Judgement
from .roles import RULES

_NOUNS = {"job": "job names", "machine": "machines", **NOUNS}


def stated_roles(columns: Sequence[Column], options: Options) -> dict[int, str]:
    """The roles that the user gave, by column index. Listed machines come first, in their order."""
    keys = {str(index + 1): index for index in range(len(columns))}
    keys |= {column.label.casefold(): index for index, column in enumerate(columns) if column.label}
    stated = {}
    for key, role in [*((key, "machine") for key in options.machine_columns), *options.columns.items()]:
        if str(key).casefold() not in keys:
            raise unknown_name(
                "column", str(key), [each.label or str(i + 1) for i, each in enumerate(columns)]
            )
        stated[keys[str(key).casefold()]] = role
    return stated


def read_fields(
    columns: Sequence[Column],
    stated: dict[int, str],
    options: Options,
    draft: Draft,
    promised: int | None = None,
) -> None:
    """Fill the draft from columns that have a cell for each job. `promised` is a size line's machines."""
    table: list[Candidate] = []
    for index, heading in enumerate(roles_of([column.label for column in columns])):
        verdict = Judgement(stated[index], "it has that role") if index in stated else None
        if columns[index].label or any(columns[index].cells):
            table.append(Candidate(columns[index], index, heading, verdict, table, options, promised))
    for rule in RULES:
        for each in table:
            each.verdict = each.verdict or rule(each)
    if options.machine_columns:
        table.sort(key=lambda each: [*stated, each.index].index(each.index))
    _name_jobs([each for each in table if each.role == "job"], stated, draft)
    draft.machines = [each.column for each in table if each.role == "machine"]
    for each in table:
        if each.role in FIELDS:
            draft.add(
                each.role, each.column, each.remedy if each.outright and each.index not in stated else ""
            )
    if not draft.machines:
        raise columns[0].error(
            0, f"no column holds processing times. Head them M1, M2, …, or {SETTLE_MACHINES}."
        )
    if not _find_lines(draft) and not options.machine_columns:
        _check_order(draft)
    _report(table, draft)


def _name_jobs(offers: Sequence[Candidate], stated: dict[int, str], draft: Draft) -> None:
    """Of several columns, the best has a different word for each job, under a heading that says so."""
    if not offers:
        return
    best = min(
        offers, key=lambda c: (c.index not in stated, not c.distinct, c.heading != "job", c.numbers > 0)
    )
    for each in offers:
        if each is not best and each.verdict:
            each.verdict = each.verdict._replace(role="ignore")
    if not all(best.cells):
        draft.doubts.append(f"The job at {best.column.place(list(best.cells).index(''))} has no name.")
    elif not best.distinct:
        draft.doubts.append("Some jobs have the same name. Took each for a job of its own.")
    draft.job_names = [cell or f"#{index + 1}" for index, cell in enumerate(best.cells)]


def _report(table: Sequence[Candidate], draft: Draft) -> None:
    for role, noun in _NOUNS.items():
        if labels := [each.label or f"#{each.index + 1}" for each in table if each.role == role]:
            draft.account.append(
                f"{noun}: {', '.join(labels if len(labels) <= 12 else [*labels[:10], '…', labels[-1]])}"
            )
    for each in table:
        assert each.verdict is not None
        role, evidence, sure = each.verdict
        name = repr(each.label) if each.label else f"column {each.index + 1}"
        if role == "ignore":
            draft.account.append(f"ignored: {name}, as {evidence}")
        if not sure:
            noun = _NOUNS.get(role, "").replace("machines", "a machine")
            draft.doubts.append(
                f"{f'Took {name} for {noun}' if noun else f'Ignored {name}'}: {evidence}. {each.remedy}"
            )


def _find_lines(draft: Draft) -> bool:
    """Find assembly lines from headings like "L1 M1"."""
    *lines, last = (line_of(column.label) for column in draft.machines)
    if not (lines and all(lines)) or (last and (last != lines[-1] or len(set(lines)) == 1)):
        return False
    if last:  # under a merged cell that may not span it
        draft.doubts.append(f"Took the last machine, {draft.machines[-1].label!r}, for the assembly machine.")
    draft.lines = [len(list(group)) for _, group in groupby(lines)]
    if len(draft.lines) > len(set(lines)):
        raise draft.machines[0].error(0, "the machines of each line must stand side by side.")
    return True


def _check_order(draft: Draft) -> None:
    labels = [column.label for column in draft.machines if column.label]
    numbers = [number for label in labels if (number := machine_number(label)) is not None]
    if len(set(numbers)) < len(numbers) or len(set(map(words, labels))) < len(labels):
        doubt = "Some machines have the same name or number. Took each for a machine of its own"
    elif numbers == sorted(numbers):
        return
    elif len(numbers) == len(draft.machines) and labels == sorted(labels):  # a pivot table's M1, M10, M2
        draft.machines.sort(key=lambda column: machine_number(column.label) or 0)
        doubt = "The machines stand in alphabetical order. Took them in the order of their numbers"
    else:
        doubt = "Took the machines in the order in which they stand, not that of their numbers"
    draft.doubts.append(f"{doubt}. To settle it, {SETTLE_MACHINES}.")
