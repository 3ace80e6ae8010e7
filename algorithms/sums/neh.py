"""NEH for total tardiness and flow time."""

import numpy as np

from ...problems import Instance, Ints, Objective, Problem, Solution, objective_of
from ..kernels.budget import Budget
from ..registry import algorithm
from .construction import insert_in_order
from .evaluation.insertion import sequence_cost
from .evaluation.lanes import new_lanes


def priority_order(objective: Objective, instance: Instance) -> Ints:
    """Shortest jobs first for flow time, otherwise earliest due date first. Ties keep the rows' order."""
    keys = instance.due_dates if objective.dated else instance.processing_times.sum(axis=1)
    assert keys is not None
    return np.argsort(keys, kind="stable")


def starting_sequence(objective: Objective, instance: Instance, incumbent: Solution | None) -> Ints:
    """A copy of the incumbent, or else the priority order."""
    return (
        priority_order(objective, instance) if incumbent is None else np.array(incumbent.sequence, np.int64)
    )


@algorithm("neh", "tardiness", "flowtime")
def neh(instance: Instance, problem: Problem, budget: Budget) -> Solution:
    """Insert the jobs at their best positions: by due date for tardiness, shortest first for flow time."""
    objective = objective_of(problem)
    lanes, sequence = new_lanes(objective, instance), priority_order(objective, instance)
    insert_in_order(lanes, sequence, budget)
    return Solution(sequence, sequence_cost(lanes, sequence, instance.jobs))
