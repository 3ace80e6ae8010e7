"""Files that describe another kind of shop, refused by its name."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from itertools import groupby, pairwise

from ...problems import InputError
from .headings import words
from .numbers import counts_up, is_number, is_permutation, whole
from .rows import Row

DISTRIBUTED = (
    "looks like a count of factories. That is a distributed flow shop, which is not supported. "
    "To schedule all jobs in one factory, remove it."
)
HYBRID = (
    "looks like the machines per stage. That is a hybrid flow shop, which is not supported. "
    "To schedule it with one machine per stage, remove these numbers."
)
NO_IDLE = "marks no-idle machines, which a file cannot do. Remove the block to read the times."

_COUNT = r"((number|no|num|nb|n) (of )?|parallel |identical )?"
_PER_STAGE = re.compile(rf"{_COUNT}machines( (per|at each|in each) stage| available)?|machine counts?|stages")


def are_routes(lists: Sequence[Sequence[str]]) -> bool:
    """Whether each list holds the same machines once, by name or by number."""
    first = set(lists[0])
    if len(first) < 2 or any(len(each) != len(first) or set(each) != first for each in lists):
        return False
    return is_permutation(first) if "1" in first else all(first) and not any(map(is_number, first))


def require_one_route(routes: Sequence[Sequence[str]], place: Callable[[int], str]) -> None:
    for job, route in enumerate(routes):
        if route != routes[0]:
            raise InputError(
                f"{place(job)}: this job visits the machines in the order {' '.join(route[:20])}, but the first in the "
                f"order {' '.join(routes[0][:20])}. That is a job shop: in a flow shop all jobs take the same route."
            )


def refuse_routes(lists: Sequence[Sequence[str]], place: Callable[[int], str]) -> None:
    """Refuse lists, one for each job, that turn out to be different routes."""
    if are_routes(lists):
        require_one_route(lists, place)


def refuse_job_shop(rows: Sequence[Row]) -> None:
    """Look for routes between the times, or in a block beside them. `left` skips a column of job names."""
    visits = {row.where: route for row in rows if len(route := re.findall(r"\bM\d+", row.text)) > 1}
    if len(visits) > 2:  # cells such as "M2 (14)"
        refuse_routes(list(visits.values()), list(visits).__getitem__)
    data = [row for row in rows if row.numbers > 1]
    for left in (0, 1):
        _refuse_block(data, data, slice(left, None, 2))
        runs = groupby(rows, partial(_kind, left))
        for one, other in pairwise(block for _, run in runs if len(block := list(run)) > 1):
            if abs(len(one) - len(other)) < 2 and abs(len(one[0].filled) - len(other[0].filled)) < 2:
                _refuse_block(one, other, slice(left, None))
                _refuse_block(other, one, slice(left, None))


def _kind(left: int, row: Row) -> set[str] | int:
    """What the rows of one block share: the machines on their routes, or else their width."""
    return set(cells) if are_routes([cells := row.filled[left:]]) else len(cells)


def _refuse_block(rows: Sequence[Row], times: Sequence[Row], part: slice) -> None:
    """A few short times can look like routes, so there must be longer ones too."""
    if len(rows) > 2 and are_routes([first := rows[0].filled[part]]):
        longest = max(whole(cell) or 0 for row in times for cell in row.filled[1:] or row.filled)
        if longest > max(len(first), 5):
            refuse_routes([row.filled[part] for row in rows], lambda job: rows[job].where)


def counts_machines(cells: Sequence[str]) -> bool:
    """Whether the cells could be the machines per stage."""
    counts = [whole(cell) or 0 for cell in cells]
    return len(counts) > 1 and min(counts) > 0 and 1 < max(counts) <= 10


def refuse_labelled_shop(rows: Sequence[Row]) -> None:
    """A label's numbers follow it in its row or in the next."""
    for index, row in enumerate(rows):
        label, below = row.filled[0], rows[index + 1 : index + 2]
        if not row.numeric and re.search("factor|machine|idle", label, re.IGNORECASE):
            apart = below[0].filled if index and below and words(label) != "machines" else []
            refuse_label(label, row.filled[1:] or apart, row.where)


def refuse_label(label: str, cells: Sequence[str], where: str) -> None:
    text, counts = words(label), [whole(cell) or 0 for cell in cells]
    numbers_them = {"machines": len(set(counts)) == len(counts), "stages": counts_up(cells)}.get(text)
    if re.fullmatch(f"{_COUNT}factories", text) and max(counts, default=0) > 1:
        raise InputError(f"{where}: {label!r} {DISTRIBUTED}")
    if _PER_STAGE.fullmatch(text) and counts_machines(cells) and not numbers_them:
        raise InputError(f"{where}: {label!r} {HYBRID}")
    if re.fullmatch("no ?idle( machines)?", text) and (any(map(is_number, cells[:1])) or "True" in cells):
        raise InputError(f"{where}: {label!r} {NO_IDLE}")
