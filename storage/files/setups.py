"""Setup times: a matrix for each machine, or a row for each pair of jobs. Rows are the job before."""

import re
from collections.abc import Iterator, Sequence

from ...problems import InputError, limits
from .draft import Draft
from .headings import machine_number, role_of, words
from .numbers import Column, is_number, whole
from .rows import Row

_FROM = re.compile(r"(job )?(from|previous|prev|predecessor|von)( \w+)?")
_TO = re.compile(r"(job )?(to|next|successor|nach)( \w+)?")
_NOTHING = ("", "-", "–", "x", "X")  # on the diagonal


def pair_columns(row: Row) -> tuple[int, int] | None:
    """Where "from" and "to" stand, if the row heads a list of pairs."""
    texts = [] if row.numbers else list(map(words, row.cells))
    before, after = ([i for i, text in enumerate(texts) if each.fullmatch(text)] for each in (_FROM, _TO))
    return (before[0], after[0]) if before and after else None


def attach_setups(rows: Sequence[Row], draft: Draft) -> None:
    """Add the setups to a draft that has its machines. The rows may include labels."""
    limits.require_setups(draft.jobs, len(draft.machines))
    listed = any(map(pair_columns, rows))
    form, read = ("a row per pair of jobs", _from_pairs) if listed else ("matrices", _from_matrices)
    draft.setups = _by_machine(list(read(rows, draft)), draft, rows[0].where)
    draft.account.append(f"setup times: {form} from {rows[0].where}")


def _from_matrices(rows: Sequence[Row], draft: Draft) -> Iterator[Column]:
    """Each matrix under its label. It may have job names along the top and down the side."""
    keys, label, top, index = draft.job_keys(), "", None, 0
    while index < len(rows):
        row, names = rows[index], rows[index].cells[-draft.jobs :]
        corner = " ".join(row.cells[: -draft.jobs])
        heads = corner not in keys and (len(row.cells) > draft.jobs or not row.numbers)
        if heads and len(names) == draft.jobs and {*names} <= keys.keys() and top is None:
            label, top = f"{label} {corner}", draft.order(names, row.where)
        elif not row.numbers or (len(row.filled) == 2 < draft.jobs and role_of(row.filled[0]) == "machine"):
            label = row.text
        else:
            yield _matrix(rows[index : index + draft.jobs], top, draft)._replace(label=label.strip())
            label, top, index = "", None, index + draft.jobs - 1
        index += 1


def _matrix(rows: Sequence[Row], top: Sequence[int] | None, draft: Draft) -> Column:
    jobs, first = draft.jobs, rows[0].cells
    left = int(len(first) > jobs or not (is_number(first[0]) or first[0] in _NOTHING))
    for row in rows:
        if len(rows) < jobs or not 0 <= left + jobs - len(row.cells) <= (row is not rows[0]):
            raise InputError(f"{row.where}: setup times need {jobs} rows of {jobs} numbers for each machine.")
    side = draft.order([row.cells[0] for row in rows], rows[0].where) if left else top or range(jobs)
    columns = [left + place for place in top or side]
    cells = [rows[place].cell(column) for place in side for column in columns]
    cells[:: jobs + 1] = ["0" if cell in _NOTHING else cell for cell in cells[:: jobs + 1]]
    return Column("", cells, lambda index: rows[side[index // jobs]].place(columns[index % jobs]))


def _from_pairs(rows: Sequence[Row], draft: Draft) -> Iterator[Column]:
    """The machine is in a column of its own, or heads a column of times, or labels the list."""
    found: dict[str, dict[int, tuple[Row, int]]] = {}
    keys, label, header, pair = draft.job_keys(), "", rows[0], None
    for row in rows:
        if pair_columns(row):
            header, pair = row, pair_columns(row)
        elif not pair or len(row.filled) == 1:
            label = row.text
        else:
            index = _pair_index(row, pair, keys, draft.jobs)
            for machine, column in _timed_columns(header, row, pair, label):
                if found.setdefault(machine, {}).setdefault(index, (row, column))[0] is not row:
                    raise InputError(f"{row.where}: this setup is given a second time. Keep one of the two.")
    for machine, given in found.items():
        yield _filled(machine, given, draft)


def _pair_index(row: Row, pair: tuple[int, int], keys: dict[str, int], jobs: int) -> int:
    """The place in the matrix. A setup from nothing is that of the first job."""
    first = row.cell(pair[0]) not in keys and row.cell(pair[0]).lower() in ("-", "start", "none")
    before, after = (pair[1], pair[1]) if first else pair
    for column in (before, after):
        if row.cell(column) not in keys:
            raise InputError(f"{row.place(column)}: there is no job {row.cell(column)!r} to set up for.")
    return keys[row.cell(before)] * jobs + keys[row.cell(after)]


def _timed_columns(header: Row, row: Row, pair: tuple[int, int], label: str) -> list[tuple[str, int]]:
    roles = {column: role_of(cell) for column, cell in enumerate(header.cells) if cell and column not in pair}
    machine = [row.cell(column) for column, role in roles.items() if role in ("machine", "step")]
    timed = [column for column, role in roles.items() if role in (None, "time", "setup")]
    if not timed or (machine and len(timed) > 1):
        raise InputError(f"{header.where}: setups need columns from, to, and time or one for each machine.")
    return [
        (machine[0] if machine else f"{label} {header.cells[column]}".strip(), column) for column in timed
    ]


def _filled(machine: str, given: dict[int, tuple[Row, int]], draft: Draft) -> Column:
    cells = [Row.cell(*given[index]) if index in given else "0" for index in range(draft.jobs**2)]
    if missing := draft.jobs * (draft.jobs - 1) - sum(index % (draft.jobs + 1) > 0 for index in given):
        draft.doubts.append(
            f"Took 0 for the {missing:,} setups that {machine!r} lacks. List every pair of jobs."
        )
    return Column(machine, cells, lambda index: Row.place(*given[index]) if index in given else machine)


def _by_machine(matrices: list[Column], draft: Draft, where: str) -> list[Column]:
    """By the machines' names if the labels have them, else by number, else in order."""
    count = len(draft.machines)
    names = [words(each.label or f"M{machine}") for machine, each in enumerate(draft.machines, 1)]
    named = {_machine_in(each.label, names): each for each in matrices}
    numbers = {whole(each.label) or machine_number(each.label) or 0: each for each in matrices}
    matrices = [each._replace(label="") for each in matrices]
    if None not in named and len(named) == len(matrices):
        if len(named) < count:
            draft.doubts.append(
                f"Only {len(named)} of {count} machines have setup times. Took 0 for the others."
            )
        nothing = Column("", ["0"] * draft.jobs**2, lambda index: where)
        return [named.get(machine, nothing) for machine in range(count)]
    if len(matrices) == count:
        return [numbers[number] for number in sorted(numbers)] if len(numbers) == count else matrices
    if len(matrices) == 1:
        draft.doubts.append(
            f"Took the setup times from {where} for every machine. Label them with one, or give each."
        )
        return matrices * count
    raise InputError(
        f"{where}: there are setup times for {len(matrices)} machines, but the shop has {count}."
    )


def _machine_in(label: str, names: Sequence[str]) -> int | None:
    held = [name for name in names if f" {name} " in f" {words(label)} "]
    return names.index(max(held, key=len)) if held else None
