"""NEH (Nawaz, Enscore and Ham 1983) under any shop rule."""

import numpy as np

from ...problems import COMPOSED, CONSTRAINTS, Instance, Ints, Problem, Solution, objective_of
from ..kernels.budget import Budget
from ..registry import algorithm
from .evaluation.moves import new_insertions
from .evaluation.searches import insert_in_order
from .shop import shop_of


@algorithm("neh", *COMPOSED, honours=CONSTRAINTS)
def neh(instance: Instance, problem: Problem, budget: Budget) -> Solution:
    """Insert the jobs at their best positions: by due date, or longest first for makespan, or else shortest."""
    sequence = priority_order(problem, instance)
    return Solution(sequence, insert_in_order(new_insertions(shop_of(problem, instance)), sequence, budget))


def priority_order(problem: Problem, instance: Instance) -> Ints:
    """With weights, the shortest jobs are those of least time for each unit. Ties keep the rows' order."""
    objective, totals = objective_of(problem), instance.processing_times.sum(axis=1)
    if objective.dated:
        return np.argsort(np.asarray(instance.due_dates), kind="stable")
    if objective.greatest:
        return np.argsort(-totals, kind="stable")
    return np.argsort(
        totals / np.maximum(instance.weights, 1e-18) if objective.weighted else totals, kind="stable"
    )
