"""Finding the table among titles and footnotes."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import takewhile

from ....problems import InputError, limits
from ..draft import FIELDS, Draft
from ..headings import is_known, job_number, line_of, role_of
from ..numbers import UNITS, Column, counts_up, is_clock, is_date, is_number
from ..options import Options
from ..rows import Row


@dataclass(frozen=True)
class Grid:
    """A table's rows of data, and its headings if it has any."""

    header: list[str] | None
    rows: list[Row]

    @cached_property
    def width(self) -> int:
        return max(len(self.header or ()), *(len(row.cells) for row in self.rows))

    def heading(self, column: int) -> str:
        return self.header[column] if self.header and column < len(self.header) else ""

    def columns(self) -> list[Column]:
        if self.width > 2 * limits.MACHINES:
            limits.require_size(len(self.rows), self.width)
        cells = ([row.cell(column) for row in self.rows] for column in range(self.width))
        return [Column(self.heading(i), each, partial(self._place, i)) for i, each in enumerate(cells)]

    def transposed(self) -> list[Column]:
        """A column for each row, headed by the row's first cell where that is a label."""
        side = [row.cell(0) for row in self.rows]
        numbered = counts_up(side) and (job_number(self.heading(0)) is None if self.header else len(side) > 2)
        start = int(numbered or not any(map(is_number, side)) or any(map(is_known, side)))
        if not (wanted := list(filter(self._may_be_job, range(start, self.width)))):
            raise InputError(f"{self.rows[0].where}: the table has no jobs.")
        names = Column(
            "job" * start, [*map(self.heading, wanted)], lambda index: f"heading {wanted[index] + 1}"
        )
        rows = (
            Column(row.cell(0) * start, [*map(row.cell, range(self.width))], row.place) for row in self.rows
        )
        return [names] * (self.header is not None) + [row.select(wanted) for row in rows]

    def _may_be_job(self, column: int) -> bool:
        heading = self.heading(column)
        return (
            role_of(heading) not in ("total", "note") if heading else any(r.cell(column) for r in self.rows)
        )

    def _place(self, column: int, index: int) -> str:
        return self.rows[index].place(column)


def find_grid(rows: Sequence[Row], options: Options, draft: Draft) -> Grid:
    """Set titles, headings and footnotes apart. A faulty row of data is never taken for one of them."""
    first = _first_full_row(rows, options)
    sample, above = rows[first], rows[:first]
    headings = [] if options.header is False else _heading_rows(above, sample, options.header)
    titles = takewhile(lambda row: _is_title(row, sample), above)
    start = above.index(headings[-1]) + 1 if headings else len(list(titles))
    for row in rows[:start]:
        if row not in headings:
            draft.skip(row.where, "a title", repr(row.text[:60]) if row.numbers and not headings else None)
    repeats = [row.cells for row in headings if not row.numeric]
    body = [row for row in rows[start:] if row.cells not in repeats] or [sample]
    return Grid(_merged(headings, sample, body) if headings else None, _without_footnotes(body, draft))


def _first_full_row(rows: Sequence[Row], options: Options) -> int:
    counts = Counter(row.numbers for row in rows if row.numbers)
    if not counts:
        raise _no_numbers(rows)
    usual = max(counts, key=lambda count: (counts[count] * count, count))
    full = [index for index, row in enumerate(rows) if row.numbers >= usual]
    first = next((index for index in full if not _is_prose(rows[index], rows)), full[0])
    heads = first + 1 < len(rows) and (
        _numbers_columns(*rows[first : first + 2]) or (options.header and not first)
    )
    return first + bool(heads and options.header is not False)


def _no_numbers(rows: Sequence[Row]) -> InputError:
    for row in rows:
        if any(map(is_clock, row.cells)):
            return InputError(f"{row.where}: these are clock times. Write durations as h:mm, or as numbers.")
    return InputError("Found no processing times. Give a row for each job, with a number for each machine.")


def _is_prose(row: Row, rows: Sequence[Row]) -> bool:
    """Whether it is a title with a number in it, above a narrow table."""
    later = rows[rows.index(row) + 1 :][:3]
    headed = any(
        len(each.filled) > 1 and not each.numbers and all(map(is_known, each.filled)) for each in later
    )
    return headed and (row is rows[0] or len(rows[0].filled) == 1)


def _numbers_columns(row: Row, below: Row) -> bool:
    """Whether it is a header such as "job,1,2,3,due" or ",0,1,2"."""
    corner, numbers = row.cell(0), list(filter(is_number, row.cells[1:]))
    if not corner:
        return bool(below.cell(0)) and (counts_up(numbers) or not is_number(below.cell(0)))
    if corner_roles(corner) and corner_roles(corner) != corner_roles(below.cell(0)):
        return len(set(numbers)) == len(numbers)
    others = [cell for cell in row.filled if not is_number(cell)]
    return counts_up([corner, *numbers]) and any(role_of(cell) in FIELDS for cell in others[1:] or others)


def corner_roles(corner: str) -> list[str | None]:
    """["job", "machine"] for "Job / Machine"."""
    roles = [role_of(part.strip()) for part in re.split(r"[/\\]", corner)]
    return roles if {"job", "machine", "step"}.issuperset(roles) else []


def _heading_rows(above: Sequence[Row], sample: Row, stated: bool | None) -> list[Row]:
    """The last run of rows that label the columns, as a header with merged cells or units has several."""
    numeric = [column for column, cell in enumerate(sample.cells) if is_number(cell)]
    found: list[Row] = []
    for index, row in enumerate(above):
        labels = [cell for cell in map(row.cell, numeric) if cell and not is_number(cell)]
        numbering = row is above[-1] and (stated or _numbers_columns(row, sample))
        heads = (row.numbers and numbering) or _has_headings(row, labels, sample, bool(found))
        if heads and not _is_faulty_job(row, labels, found, sample):
            found = [*found, row] if found[-1:] == [above[index - 1]] else [row]
    return found


def _has_headings(row: Row, labels: Sequence[str], sample: Row, headed: bool) -> bool:
    """`labels` are the row's words that stand above the sample's numbers."""
    known = sum(map(is_known, row.filled))
    if row.numbers:
        return known > row.numbers
    if len(row.filled) == 1:
        return len(sample.cells) == 1 or bool(labels and known and not row.cell(0) and not headed)
    return 2 * len(labels) > sample.numbers or known > 1 or any(map(line_of, row.filled))


def _is_faulty_job(row: Row, labels: Sequence[str], headings: Sequence[Row], sample: Row) -> bool:
    """Whether it has a name and unknown words, under a header that is complete without it."""
    header = headings[-1].filled if headings else []
    complete = sum(map(is_known, header)) > 1 and len(header) >= sample.numbers
    units = all(label.strip("()[]").lower() in UNITS for label in labels)
    return complete and bool(row.cell(0)) and not units and not any(map(is_known, labels))


def _is_title(row: Row, sample: Row) -> bool:
    words = sum(not (is_number(cell) or is_date(cell)) for cell in row.filled)
    return len(row.filled) == 1 or (len(row.cells) != len(sample.cells) and words >= row.numbers)


def _merged(headings: Sequence[Row], sample: Row, body: Sequence[Row]) -> list[str]:
    main = max(
        headings[::-1], key=lambda row: (sum(map(is_known, row.filled)) + row.numbers, len(row.filled))
    )
    header = main.cells + [""] * (max(len(row.cells) for row in headings) - len(main.cells))
    for row in headings:
        if row is not main:
            _merge(row, header, headings.index(row) > headings.index(main))
    cornerless = len(header) == len(sample.cells) - 1 and header[0] and role_of(header[0]) != "job"
    unnamed = not is_number(sample.cells[0]) or counts_up(row.cell(0) for row in body)
    return ["", *header] if cornerless and unnamed else header


def _merge(row: Row, header: list[str], below: bool) -> None:
    """Add a second row of headings. A merged cell is filled in its first column only."""
    group = ""
    for column, heading in enumerate(header):
        cell, bare = row.cell(column), row.cell(column).strip("()[]")
        if cell or role_of(heading):
            group = cell * bool(line_of(cell) or role_of(cell) == "setup")
        spans = below and all((cell, row.cell(column + 1))) and header[column + 1 : column + 2] == [""]
        if heading and bare.lower() in UNITS:
            header[column] += f" ({bare})"
        elif not heading or role_of(cell) in FIELDS or (spans and role_of(heading) != "setup"):
            header[column] = cell
        elif group and not re.search("assembl|final", heading, re.IGNORECASE):
            header[column] = f"{group} {heading}"


def _without_footnotes(body: list[Row], draft: Draft) -> list[Row]:
    def length(row: Row) -> int:
        return len(row.text.split() if len(row.filled) == 1 else row.cell(0).split())

    longest_name = max((length(row) for row in body if row.numbers and not is_number(row.cell(0))), default=0)
    while len(body) > 1 and not (last := body[-1]).numbers:
        closing = re.match(r"\W*(end|eof|notes?|source|total)\b|[*(]|.*:", last.text, re.IGNORECASE)
        if length(last) <= longest_name and len(last.cells) in (1, len(body[0].cells)) and not closing:
            break
        numbers = len(re.findall(r"(?<![\w.:/-])\d+(?![.:/-]\d+[.:/-])", body.pop().text))
        draft.skip(last.where, "a footnote", repr(last.text[:60]) if numbers > 1 else None)
    return body
