"""Files that state their size first: Taillard's, OR-Library, VRF, Naderi's, and plain matrices."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ....problems import InputError, limits
from ..draft import Draft
from ..headings import is_known, role_of
from ..numbers import counts_up, whole
from ..options import Options
from ..rows import Row
from ..sections import attach, section_role, split_sections
from ..tabular.tables import read_table
from .matrix import Size, read_matrix

_COUNT = r"(?:(?:number|no\.?|num|nb|n)[ _]?(?:of[ _])?|# ?)?"
_JOBS, _MACHINES = rf"(?:{_COUNT}jobs|n)", rf"(?:{_COUNT}(?:machines|stages)|m)"
_STATED = re.compile(
    rf"\b(?:(?P<jobs>{_JOBS})|{_MACHINES})[\s:=]+(?P<count>\d{{1,18}})(?![\d.])[\s,;]*", re.IGNORECASE
)
_TITLES = re.compile(
    rf"\W*(?:(?P<jobs>{_JOBS})\W+{_MACHINES}|{_MACHINES}\W+{_JOBS})\b(?P<seed>.*seed)?\D*", re.IGNORECASE
)
_NAME = re.compile(r"instance:? (\S+)", re.IGNORECASE)


class _Start(NamedTuple):
    first: int  # the size's first row
    body: int  # the row after its last
    size: Size


def read_sized(rows: Sequence[Row], options: Options) -> list[Draft] | None:
    """The instances, or None if the rows do not begin with a size."""
    if options.header is not None:
        return None
    starts = list(_starts(rows))
    if not starts:
        return None
    drafts, preamble = [], rows[: starts[0].first]
    for start, end in zip(starts, [*(each.first for each in starts[1:]), len(rows)], strict=True):
        last = end
        while last > start.body and _is_prose(rows[last - 1]):
            last -= 1
        draft = _instance(rows[start.body : last], start.size, options)
        names = [found[1] for row in preamble if (found := _NAME.fullmatch(row.text))]
        draft.name = names[-1] if names else None
        drafts.append(draft)
        preamble = rows[last:end]
    return drafts


def _is_prose(row: Row) -> bool:
    return 2 * row.numbers < len(row.filled) or _NAME.fullmatch(row.text) is not None


def _starts(rows: Sequence[Row]) -> Iterator[_Start]:
    """Each size in turn. Another can only follow once the last one's times are all there."""
    index, owed, begun = 0, 0, False
    while index < len(rows):
        row = rows[index]
        titled = index > 0 and not rows[index - 1].numbers and _TITLES.fullmatch(rows[index - 1].text)
        start = _size_at(rows, index, begun) if owed <= 0 or titled else None
        if start is not None:
            try:
                limits.require_size(start.size.jobs, start.size.machines)
            except InputError as error:
                raise InputError(f"{row.where}: {error}") from None
            yield start
            index, owed, begun = start.body, _owed(rows[start.body : start.body + 1], start.size), True
            continue
        if not begun and (row.numeric or row.numbers > max(2, len(row.filled) // 2) or _is_header(row)):
            return
        index, owed = index + 1, 0 if not row.numeric and _NAME.fullmatch(row.text) else owed - row.numbers


def _owed(following: Sequence[Row], size: Size) -> int:
    """The fewest numbers that an instance has, to judge by its first row."""
    first, cells = following[0].filled if following else [], size.jobs * size.machines
    if size.split:
        return cells + size.jobs * (len(first) == size.jobs != size.machines)
    paired = len(first) > 3 and len(first) not in size[:2] and counts_up(first[::2])
    return cells * (1 + paired)


def _is_header(row: Row) -> bool:
    known = sum(map(is_known, row.filled))
    return known > 1 and 2 * known > len(row.filled) and not _TITLES.fullmatch(row.text)


def _size_at(rows: Sequence[Row], index: int, begun: bool) -> _Start | None:
    row = rows[index]
    if not row.numbers or len(row.filled) > 8:
        return None
    if not row.numeric:
        return _stated_size(rows, index)
    counts = [whole(cell) for cell in row.filled]
    above = rows[index - 1] if index else None
    titles = _TITLES.fullmatch(above.text) if above else None
    end = index + 1
    if len(counts) == 1 and end < len(rows) and len(rows[end].filled) == 1:
        counts, end = [*counts, whole(rows[end].filled[0])], end + 1
    if len(counts) < 2 or counts[0] is None or counts[1] is None:
        return None
    jobs, machines = (counts[1], counts[0]) if titles and not titles["jobs"] else (counts[0], counts[1])
    size = Size(jobs, machines, row.where, by_machine=bool(titles and titles["seed"]), split=end == index + 2)
    if titles:
        return _Start(index - 1, end, size)
    if begun and above and (section_role(above) or role_of(above.text) == "time"):
        return None
    rest = [each for each in rows[end : end + max(jobs, machines) + 4] if each.numbers]
    widths = {each.numbers for each in rest[:2]}
    if len(counts) > 2:  # Taillard's line without its title: n, m, a seed and bounds
        fits = len(counts) <= 5 and (counts[2] or 0) > 10**5 and widths == {jobs}
        return _Start(index, end, size._replace(by_machine=True)) if fits else None
    own = 1 if size.split else 2
    if begun:
        lengths = [each.numbers for each in rest]
        shapes = [(machines, jobs), (jobs, machines), (2 * machines, jobs)]
        fits = any(
            lengths[skip : skip + count] == [width] * min(count, len(rest) + 1)
            for width, count in shapes
            for skip in range(1 + size.split)
        )
        fits = fits and (widths != {own} or not rows[index - 1].numeric)
        fits = fits or (not rows[index - 1].numeric and bool(widths & {jobs, machines, 2 * machines}))
    elif widths <= {own}:  # the size line is as wide as the rows below, so it may be a job itself
        fits = _counted(rows[end:], size, own)
        size = size._replace(doubtful=True)
    else:
        fits = True
    return _Start(index, end, size) if fits and jobs and machines else None


def _counted(rows: Sequence[Row], size: Size, width: int) -> bool:
    """Whether the numbers up to the next words are as many as the size asks for, as times or as pairs."""
    total = 0
    for row in rows:
        if row.numeric:
            total += row.numbers
        elif total:
            break
    cells = size.jobs * size.machines
    return total in (cells, cells + size.jobs) or (total == 2 * cells and width == 2 * size.machines)


def _stated_size(rows: Sequence[Row], index: int) -> _Start | None:
    """A size in words: "jobs: 5" and "machines: 3", on one row or two."""
    counts: dict[bool, int] = {}
    for end, row in enumerate(rows[index : index + 2], index + 1):
        if _STATED.sub("", row.text).strip():
            return None
        counts |= {bool(found["jobs"]): int(found["count"]) for found in _STATED.finditer(row.text)}
        if len(counts) == 2:
            return _Start(index, end, Size(counts[True], counts[False], rows[index].where))
    return None


def _instance(rows: Sequence[Row], size: Size, options: Options) -> Draft:
    main, sections = split_sections(rows)
    while main and not main[0].numbers and not _is_header(main[0]) and all(row.numeric for row in main[1:3]):
        main = main[1:]  # "processing times:"
    labelled = (
        not main
        or not main[0].numbers
        or not any(whole(row.filled[0]) is not None or row.numeric for row in main)
    )
    if main and (labelled or options.columns or _has_spare_columns(main, size)):
        draft, *others = read_table(main, options, size[:2])
        if others or (draft.jobs, len(draft.machines)) != size[:2]:
            raise InputError(
                f"{size.where} promises {size.jobs} jobs and {size.machines} machines, "
                f"but the table has {draft.jobs} and {len(draft.machines)}."
            )
    else:
        draft = read_matrix(main, size, options)
    attach(sections, draft)
    return draft


def _has_spare_columns(rows: Sequence[Row], size: Size) -> bool:
    """Whether each job's row has its number or its due date too."""
    widths = {len(row.filled) - size.machines for row in rows}
    paired = (
        len(rows[0].filled) == 2 * size.machines and len({row.filled[0] for row in rows}) <= size.machines
    )
    return len(rows) == size.jobs and widths in ({1}, {2}) and not paired
