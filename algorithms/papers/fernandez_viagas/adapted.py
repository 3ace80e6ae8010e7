"""The heuristics that section 5.3 adapts from other problems. All start from the earliest-due-date order.

Where time runs out, each returns the sequence as it then stands.
"""

from collections.abc import Callable
from typing import Annotated

from annotated_types import Interval

from ....problems import OBJECTIVES, Instance, Ints, Solution, limits
from ...kernels.budget import Budget, out_of_time
from ...kernels.compiler import leaf
from ...kernels.sequences import insert, position_of, remove
from ...registry import algorithm
from ...sums.construction import insert_best, insert_in_order
from ...sums.evaluation.insertion import best_position, sequence_cost
from ...sums.evaluation.lanes import Lanes, new_lanes
from ...sums.neh import priority_order

PROBLEM = "earliness-tardiness"
OBJECTIVE = OBJECTIVES[PROBLEM]


def run_from(
    start: Ints, instance: Instance, procedure: Callable[..., object], *arguments: object
) -> Solution:
    """Apply `procedure(lanes, sequence, *arguments)`, which changes the sequence in place."""
    lanes = new_lanes(OBJECTIVE, instance)
    procedure(lanes, start, *arguments)
    return Solution(start, sequence_cost(lanes, start, instance.jobs))


@algorithm("edd", PROBLEM)
def edd(instance: Instance) -> Solution:
    """Earliest due date first."""
    return Solution(priority_order(OBJECTIVE, instance))


@algorithm("neh-edd", PROBLEM)
def neh_edd(instance: Instance, budget: Budget) -> Solution:
    """NEHedd, choosing each position by total earliness and tardiness."""
    return run_from(priority_order(OBJECTIVE, instance), instance, insert_in_order, budget)


@algorithm("neh-edd-original", PROBLEM)
def neh_edd_original(instance: Instance, budget: Budget) -> Solution:
    """NEHedd as in Kim (1993), choosing each position by total tardiness."""
    sequence = priority_order(OBJECTIVE, instance)
    insert_in_order(new_lanes(OBJECTIVES["tardiness"], instance), sequence, budget)
    return Solution(sequence)


@algorithm("raj", PROBLEM)
def raj(instance: Instance, budget: Budget) -> Solution:
    """Rajendran (1993): the k-th job is tried in positions k/2 to k only."""
    return run_from(priority_order(OBJECTIVE, instance), instance, _raj, budget)


@leaf
def _raj(lanes: Lanes, sequence: Ints, budget: Budget) -> None:
    for k in range(2, len(sequence) + 1):
        if out_of_time(budget):
            return
        insert_best(lanes, sequence, k - 1, sequence[k - 1], k // 2 - 1, k - 1)


@algorithm("frb4", PROBLEM)
def frb4(
    instance: Instance, budget: Budget, k: Annotated[int, Interval(ge=0, le=limits.JOBS)] = 2
) -> Solution:
    """Rad, Ruiz and Boroojerdian (2009): after each NEH step, reinsert the jobs within k positions of it."""
    return run_from(priority_order(OBJECTIVE, instance), instance, _frb4, k, budget)


@leaf
def _frb4(lanes: Lanes, sequence: Ints, k: int, budget: Budget) -> None:
    first = 0
    for last in range(1, len(sequence)):
        placed = insert_best(lanes, sequence, last, sequence[last], first, last)
        for position in range(max(placed - k, 0), min(placed + k, last) + 1):
            if out_of_time(budget):
                return
            insert_best(lanes, sequence, last, remove(sequence, last + 1, position), first, last)


@algorithm("rz", PROBLEM)
def rz(instance: Instance, budget: Budget) -> Solution:
    """Rajendran and Ziegler (1997): one sweep of best insertions over the whole sequence."""
    start = priority_order(OBJECTIVE, instance)
    return run_from(start, instance, lambda lanes, sequence: _rz(lanes, sequence, sequence.copy(), budget))


@algorithm("rz-lw", PROBLEM)
def rz_lw(instance: Instance, budget: Budget) -> Solution:
    """RZ's sweep, repeated until it gains nothing."""
    return run_from(priority_order(OBJECTIVE, instance), instance, _rz_lw, budget)


def _rz_lw(lanes: Lanes, sequence: Ints, budget: Budget) -> None:
    while _rz(lanes, sequence, sequence.copy(), budget):
        pass


@leaf
def _rz(lanes: Lanes, sequence: Ints, order: Ints, budget: Budget) -> bool:
    """Move each job of `order` to its best position if that is a gain; return whether any was."""
    jobs = len(sequence)
    objective = before = sequence_cost(lanes, sequence, jobs)
    for job in order:
        if out_of_time(budget):
            break
        origin = position_of(sequence, job)
        remove(sequence, jobs, origin)
        position, value = best_position(lanes, sequence, jobs - 1, job, 0, jobs - 1, objective)
        insert(sequence, jobs - 1, position if value < objective else origin, job)
        objective = min(objective, value)
    return objective < before
