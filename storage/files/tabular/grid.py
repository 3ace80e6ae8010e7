"""Finding the table among titles and footnotes, and telling which way round it lies."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from ....problems import InputError, limits
from ..draft import Draft
from ..headings import (
    is_known,
    job_number,
    line_of,
    machine_number,
    names_a_machine,
    role_of,
    roles_of,
    unit_of,
)
from ..numbers import UNITS, Column, counts_up, is_clock, is_date, is_number
from ..options import Options, option
from ..rows import Row

_PER_JOB = {"due", "earliest", "weight", "release"}


class Grid(NamedTuple):
    """A table's rows of data, and its headings if it has any."""

    header: list[str] | None
    rows: list[Row]

    @property
    def width(self) -> int:
        return max(len(self.header or ()), *(len(row.cells) for row in self.rows))

    def heading(self, column: int) -> str:
        return self.header[column] if self.header and column < len(self.header) else ""

    def columns(self) -> list[Column]:
        if self.width > 2 * limits.MACHINES:
            limits.require_size(len(self.rows), self.width)
        return [
            Column(
                self.heading(column), [row.cell(column) for row in self.rows], partial(self._place, column)
            )
            for column in range(self.width)
        ]

    def transposed(self) -> list[Column]:
        """A column for each row, headed by the row's first cell where that is a label."""
        side = [row.cell(0) for row in self.rows]
        corner = self.heading(0)
        numbered = counts_up(side) and (len(side) > 2 if self.header is None else job_number(corner) is None)
        start = int(numbered or not any(map(is_number, side)) or any(map(is_known, side)))
        wanted = [
            column
            for column in range(start, self.width)
            if role_of(self.heading(column)) not in ("total", "note")
            and (self.heading(column) or any(row.cell(column) for row in self.rows))
        ]
        if not wanted:
            raise InputError(f"{self.rows[0].where}: the table has no jobs.")
        columns = [
            Column(row.cell(0) * start, [row.cell(each) for each in wanted], partial(_across, row, wanted))
            for row in self.rows
        ]
        if self.header is not None:
            names = [self.heading(column) for column in wanted]
            columns.insert(0, Column("job" * start, names, lambda index: f"heading {wanted[index] + 1}"))
        return columns

    def _place(self, column: int, index: int) -> str:
        return self.rows[index].place(column)


def _across(row: Row, columns: Sequence[int], index: int) -> str:
    return row.place(columns[index])


def find_grid(rows: Sequence[Row], options: Options, draft: Draft) -> Grid:
    """Set titles, headings and footnotes apart. A faulty row of data is never taken for one of them."""
    counts = Counter(row.numbers for row in rows if row.numbers)
    if not counts:
        _refuse_without_numbers(rows)
    usual = max(counts, key=lambda count: (counts[count] * count, count))
    full = [index for index, row in enumerate(rows) if row.numbers >= usual]
    first = next((index for index in full if not _is_prose(rows[index], rows)), full[0])
    if first + 1 < len(rows) and (
        _numbers_columns(rows[first], rows[first + 1]) or (options.header and not first)
    ):
        first += options.header is not False
    sample, above = rows[first], rows[:first]
    headings = [] if options.header is False else _heading_rows(above, sample, options.header)
    start = above.index(headings[-1]) + 1 if headings else 0
    while not headings and start < first and _is_title(rows[start], sample):
        start += 1
    for title in (row for row in rows[:start] if row not in headings):
        doubtful = not headings and title.numbers > 0
        (draft.doubts if doubtful else draft.account).append(
            f"Skipped {title.where} as a title: {title.text[:60]!r}."
            if doubtful
            else f"skipped {title.where}, a title"
        )
    repeats = [row.cells for row in headings if not row.numeric]
    body = [row for row in rows[start:] if row.cells not in repeats] or [sample]
    header = _merged(headings, sample, body) if headings else None
    if header is None and options.header is None and len(body) > 1 < usual - 1 and counts_up(sample.cells):
        draft.doubts.append(
            f"Took {sample.where} for times. If it numbers the columns, give header=true (--header)."
        )
    return Grid(header, _without_footnotes(body, draft))


def _refuse_without_numbers(rows: Sequence[Row]) -> None:
    for row in rows:
        if any(map(is_clock, row.cells)):
            raise InputError(
                f"{row.where}: these are clock times. Write plain numbers in one unit, such as 90 for 1:30."
            )
    raise InputError("Found no processing times. Give a row for each job, with a number for each machine.")


def _is_prose(row: Row, rows: Sequence[Row]) -> bool:
    """Whether it is a title with a number in it, above a narrow table."""
    later = rows[rows.index(row) + 1 :][:3]
    return any(
        len(each.filled) > 1 and not each.numbers and all(map(is_known, each.filled)) for each in later
    ) and (row is rows[0] or len(rows[0].filled) == 1)


def _numbers_columns(row: Row, below: Row) -> bool:
    """Whether it is a header such as "job,1,2,3,due" or ",0,1,2"."""
    numbers = [cell for cell in row.cells[1:] if is_number(cell)]
    corner = row.cell(0)
    if not corner:
        return bool(below.cell(0)) and (counts_up(numbers) or not is_number(below.cell(0)))
    if _corner_roles(corner) and _corner_roles(corner) != _corner_roles(below.cell(0)):
        return len(set(numbers)) == len(numbers)
    others = [cell for cell in row.filled if not is_number(cell)]
    return (
        counts_up(filter(is_number, row.cells))
        and any(role_of(cell) in _PER_JOB for cell in others[1:] or others)
        and is_number(corner)
    )


def _corner_roles(corner: str) -> list[str | None]:
    """["job", "machine"] for "Job / Machine"."""
    roles = [role_of(part.strip()) for part in re.split(r"[/\\]", corner)]
    return roles if {"job", "machine", "step"}.issuperset(roles) else []


def _heading_rows(above: Sequence[Row], sample: Row, stated: bool | None) -> list[Row]:
    """The last run of rows that label the columns, as a header with merged cells or units has several."""
    numeric = [column for column, cell in enumerate(sample.cells) if is_number(cell)]
    found: list[Row] = []
    for row in above:
        labels = [
            row.cell(column) for column in numeric if row.cell(column) and not is_number(row.cell(column))
        ]
        known = sum(map(is_known, row.filled))
        if row.numbers:
            heads = known > row.numbers or (row is above[-1] and (stated or _numbers_columns(row, sample)))
        elif len(row.filled) == 1:
            heads = len(sample.cells) == 1 or (bool(labels) and row.cell(0) == "" and not found and known > 0)
        else:
            heads = 2 * len(labels) > len(numeric) or known > 1 or any(map(line_of, row.filled))
        units = all(label.strip("()[]").lower() in UNITS for label in labels)
        complete = (
            found and sum(map(is_known, found[-1].filled)) > 1 and len(found[-1].filled) >= len(numeric)
        )
        if heads and not (complete and row.cell(0) and not units and not any(map(is_known, labels))):
            found = [*found, row] if found and above.index(found[-1]) + 1 == above.index(row) else [row]
    return found


def _is_title(row: Row, sample: Row) -> bool:
    words = sum(not (is_number(cell) or is_date(cell)) for cell in row.filled)
    return len(row.filled) == 1 or (len(row.cells) != len(sample.cells) and words >= row.numbers)


def _merged(headings: Sequence[Row], sample: Row, body: Sequence[Row]) -> list[str]:
    main = max(
        reversed(headings), key=lambda row: (sum(map(is_known, row.filled)) + row.numbers, len(row.filled))
    )
    header = main.cells + [""] * (max(len(row.cells) for row in headings) - len(main.cells))
    for row in headings:
        line = ""
        for column in range(len(header) if row is not main else 0):
            cell = row.cell(column)
            line = cell if line_of(cell) else "" if cell or role_of(header[column]) else line
            if not header[column] or role_of(cell) in _PER_JOB:
                header[column] = cell
            elif line and not re.search("assembl|final", header[column], re.IGNORECASE):
                header[column] = f"{line} {header[column]}"
            elif unit_of(f"({cell.strip('()[]')})"):
                header[column] += f" ({cell.strip('()[]')})"
    cornerless = len(header) == len(sample.cells) - 1 and header[0] and role_of(header[0]) != "job"
    unnamed = not is_number(sample.cells[0]) or counts_up(row.cell(0) for row in body)
    return ["", *header] if cornerless and unnamed else header


def _without_footnotes(body: list[Row], draft: Draft) -> list[Row]:
    def length(row: Row) -> int:
        return len(row.text.split() if len(row.filled) == 1 else row.cell(0).split())

    longest_name = max((length(row) for row in body if row.numbers and not is_number(row.cell(0))), default=0)
    while len(body) > 1 and not body[-1].numbers:
        last = body[-1]
        closing = (
            re.match(r"\W*(end|eof|notes?|source|total)\b|[*(]", last.text, re.IGNORECASE) or ":" in last.text
        )
        could_be_job = length(last) <= longest_name and len(last.cells) in (1, len(body[0].cells))
        if could_be_job and not closing:
            break
        if sum(map(is_number, re.split(r"[\s,;]+", body.pop().text))) > 1:
            draft.doubts.append(f"Skipped {last.where} as a footnote: {last.text[:60]!r}.")
        else:
            draft.account.append(f"skipped {last.where}, a footnote")
    return body


def jobs_in_rows(grid: Grid, draft: Draft) -> bool:
    """Weigh what the labels along the top and down the side say."""
    corner = grid.heading(0)
    side = [row.cell(0) for row in grid.rows[: limits.MACHINES + 5] if not is_number(row.cell(0))]
    top, corners = (grid.header or [])[bool(side) :], _corner_roles(corner)
    for_rows = _machine_evidence(top) + 2 * _numbered(side, job_number)
    for_columns = _machine_evidence(side) + 2 * _numbered(top, job_number)
    if corners:
        for_rows, for_columns = for_rows + (corners[0] == "job"), for_columns + (corners[0] != "job")
    rows = for_rows >= for_columns
    unlabelled = for_rows == for_columns == 0
    if unlabelled and not (side and top):
        doubtful = grid.header is None and len(grid.rows) < grid.width - bool(side)
    else:
        doubtful = unlabelled or (min(for_rows, for_columns) >= 2 and abs(for_rows - for_columns) < 3)
    if doubtful or len(corners) > 1 >= max(for_rows, for_columns):
        taken, other = ("row", "columns") if rows else ("column", "rows")
        draft.doubts.append(
            f"Took each {taken} for a job. If the jobs are the {other}, give {option('jobs_in', other)}."
        )
    return rows


def _machine_evidence(labels: Sequence[str]) -> float:
    labels = labels[: limits.MACHINES + 5]
    roles = roles_of(labels)
    rest = [label for label, role in zip(labels, roles, strict=True) if label and role is None]
    trades = 2 * sum(map(names_a_machine, rest)) > len(rest)
    dated = any(
        role in _PER_JOB and len(label.split()) < 5 for label, role in zip(labels, roles, strict=True)
    )
    return 4 * dated + (2 if _numbered(rest, machine_number) else 1.5 * trades)


def _numbered(labels: Sequence[str], number_of: Callable[[str], int | None]) -> bool:
    numbers = [number for label in labels[:50] if (number := number_of(label)) is not None]
    steady = all(later == number + 1 for number, later in pairwise(numbers))
    return 2 * len(numbers) >= len(labels[:50]) > 0 and numbers[0] <= 1 and steady
