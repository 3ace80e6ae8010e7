"""ACH2, ACH3 and ACH4: ACH1 and then a local search. Section 4.2, Figures 2 to 7."""

import numpy as np

from ....problems import Instance, Ints, Solution
from ...generic_search.moves import NO_LIMIT
from ...kernels.budget import Budget, out_of_time
from ...kernels.compiler import leaf
from ...kernels.sequences import copy, insert, position_of, remove
from ...registry import algorithm
from ...sums.evaluation.insertion import best_position, completion_at, sequence_cost
from ...sums.evaluation.lanes import Lanes
from ...sums.neh import priority_order
from .ach1 import A, B, C, Share, Time, construct
from .adapted import OBJECTIVE, PROBLEM, run_from


@algorithm("ach2", PROBLEM)
def ach2(
    instance: Instance, budget: Budget, a: Share = A, b: Share = B, c: Time = C, as_printed: bool = False
) -> Solution:
    """ACH1, then one sweep of insertions between each job's EDD position and its on-time position (BLS)."""
    return _search_within_bounds(instance, construct(instance, budget, a, b, c), False, as_printed, budget)


@algorithm("ach3", PROBLEM)
def ach3(
    instance: Instance, budget: Budget, a: Share = A, b: Share = B, c: Time = C, as_printed: bool = False
) -> Solution:
    """ACH1, then ACH2's insertions until as many in a row as there are jobs gain nothing (iBRLS)."""
    return _search_within_bounds(instance, construct(instance, budget, a, b, c), True, as_printed, budget)


@algorithm("ach4", PROBLEM)
def ach4(instance: Instance, budget: Budget, a: Share = A, b: Share = B, c: Time = C) -> Solution:
    """ACH1, then sweeps of best insertions while they gain (iLS)."""
    return run_from(construct(instance, budget, a, b, c), instance, iterative_search, budget)


def _search_within_bounds(
    instance: Instance, start: Ints, repeat: bool, as_printed: bool, budget: Budget
) -> Solution:
    sequence, edd_positions = start.copy(), np.argsort(priority_order(OBJECTIVE, instance))
    order = sequence if as_printed else start.copy()
    arguments = sequence, order, instance.due_dates, edd_positions, repeat, as_printed, budget
    return run_from(start, instance, _bounded_search, *arguments)


@leaf
def _bounded_search(
    lanes: Lanes,
    best: Ints,
    sequence: Ints,
    order: Ints,
    due_dates: Ints,
    edd_positions: Ints,
    repeat: bool,
    as_printed: bool,
    budget: Budget,
) -> None:
    """Figures 3 and 5: each job of `order` moves to its best position between P1 and P2, if that is a gain.

    As the figures are printed, `order` is the changing sequence itself, and a job moves even at a loss.
    """
    jobs = len(sequence)
    best_objective = sequence_cost(lanes, sequence, jobs)
    step = failures = 0
    while (failures if repeat else step) < jobs and not out_of_time(budget):
        job = order[step % jobs]
        origin, on_time = position_of(sequence, job), _nearest_position(lanes, sequence, due_dates[job])
        first, last = min(on_time, edd_positions[job]), max(on_time, edd_positions[job])
        remove(sequence, jobs, origin)
        limit = NO_LIMIT if as_printed else best_objective
        position, objective = best_position(lanes, sequence, jobs - 1, job, first, last, limit)
        insert(sequence, jobs - 1, position if objective < limit else origin, job)
        step, failures = step + 1, failures + 1
        if objective < best_objective:
            best_objective, failures = objective, 0
            copy(sequence, best, jobs)


@leaf
def _nearest_position(lanes: Lanes, sequence: Ints, due_date: int) -> int:
    """P_AS: the first position whose completion time is nearest the due date."""
    sequence_cost(lanes, sequence, len(sequence))
    nearest, least = 0, NO_LIMIT
    for position in range(len(sequence)):
        distance = abs(completion_at(lanes, position) - due_date)
        if distance < least:
            nearest, least = position, distance
    return nearest


@leaf
def iterative_search(lanes: Lanes, sequence: Ints, budget: Budget) -> None:
    """Figure 7."""
    jobs = len(sequence)
    objective, improved = sequence_cost(lanes, sequence, jobs), True
    while improved:
        before = objective
        for origin in range(jobs):
            if out_of_time(budget):
                return
            job = remove(sequence, jobs, origin)
            position, objective = best_position(lanes, sequence, jobs - 1, job, 0, jobs - 1, objective)
            insert(sequence, jobs - 1, position, job)
        improved = objective < before
