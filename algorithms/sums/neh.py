"""NEH for total tardiness and flow time."""

import numpy as np

from ...problems import Instance, Ints, Problem, Solution
from ..kernels.budget import Budget
from ..registry import algorithm
from .construction import insert_in_order
from .evaluation.insertion import sequence_cost
from .evaluation.lanes import new_lanes


def priority_order(problem: str, instance: Instance) -> Ints:
    """Shortest jobs first for flow time, otherwise earliest due date first. Ties keep the rows' order."""
    keys = instance.processing_times.sum(axis=1) if problem == "flowtime" else instance.due_dates
    assert keys is not None
    return np.argsort(keys, kind="stable")


def starting_sequence(problem: str, instance: Instance, incumbent: Solution | None) -> Ints:
    """A copy of the incumbent, or else the priority order."""
    return priority_order(problem, instance) if incumbent is None else np.array(incumbent.sequence, np.int64)


@algorithm("neh", "tardiness", "flowtime")
def neh(instance: Instance, problem: Problem, budget: Budget) -> Solution:
    """Insert the jobs at their best positions: by due date for tardiness, shortest first for flow time."""
    lanes, sequence = new_lanes(problem.name, instance), priority_order(problem.name, instance)
    insert_in_order(lanes, sequence, budget)
    return Solution(sequence, sequence_cost(lanes, sequence, instance.jobs))
