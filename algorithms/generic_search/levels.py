"""One pass of beam search, level by level, for any problem that `implements` four operations.

A problem supplies a NamedTuple of its data, the `beam`, and two of whatever it keeps for the nodes of a level.
"""

from typing import Any

from ..kernels.budget import Budget, elapsed, out_of_time
from ..kernels.compiler import inline, interface
from ..kernels.literals import variable
from .selection import Selection, keep_best

TAKEN = 1e30  # added to the score of a job that a node already has, which puts it over any threshold

Intake = tuple[int, float]  # how many children are in the selection, and the score that another must be under


@interface
def offer_children(
    beam: Any, level: Any, parent: int, depth: int, selection: Selection, width: int, intake: Intake
) -> Intake:
    """`admit` a node's children, and `make_room` after each burst of them."""
    raise NotImplementedError


@interface
def build_child(beam: Any, old: Any, selection: Selection, new: Any, child: int, depth: int) -> None:
    """Make a selected child a node of the new level, and note how it was reached."""
    raise NotImplementedError


@interface
def close_level(beam: Any, level: Any, count: int) -> None:
    """Whatever is to be done once all `count` nodes of a level are built."""
    raise NotImplementedError


@interface
def paced_width(beam: Any, width: int, parents: int, children: int, slack: float) -> float:
    """The next level's width. Each level that is left may take `slack` times as long as the last one did."""
    raise NotImplementedError


@inline
def make_room(selection: Selection, width: int, offered: int, threshold: float) -> Intake:
    """Once twice the width are in, drop the worse half and lower the threshold."""
    if offered >= 2 * width:
        return keep_best(selection, offered, width)
    return offered, threshold


@inline  # and so are the operations that it calls, which are too short to pay for a call
def search_levels(
    beam: Any, old: Any, new: Any, selection: Selection, jobs: int, widest: int, budget: Budget
) -> int:
    """Grow the one node of `old` by every job. Return the number of leaves, which is 0 if time runs out."""
    count, width = variable(1), widest
    for depth in range(jobs):
        began, parents, intake = elapsed(budget), count, (variable(0), TAKEN / 2)
        for parent in range(parents):
            if parent % 16 == 0 and out_of_time(budget):
                return 0
            intake = offer_children(beam, old, parent, depth, selection, width, intake)
        offered = intake[0]
        count = keep_best(selection, offered, width)[0] if offered > width else offered
        if count == 0:
            return 0
        for child in range(count):
            if child % 256 == 255 and out_of_time(budget):
                return 0
            build_child(beam, old, selection, new, child, depth)
        old, new = new, old
        close_level(beam, old, count)
        now = elapsed(budget)
        slack = (budget.seconds - now) / ((jobs - depth) * (now - began + 1e-9))
        width = int(min(max(paced_width(beam, width, parents, count, slack), 1.0), widest))
    return count
