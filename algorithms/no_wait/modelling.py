"""What `cp-sat` and `mip` share for the no-wait flow shop."""

import numpy as np

from ...problems import Instance, Ints, Problem
from ..solvers.optimise import Task
from .shop import new_shop, sequence_cost


def task_of(problem: Problem, instance: Instance) -> Task:
    shop = new_shop(instance)
    return Task(problem, instance, lambda sequence: sequence_cost(shop, sequence, instance.jobs), 0)


def start_times(delays: Ints, sequence: Ints) -> Ints:
    """By position."""
    return np.append(0, delays[sequence[:-1], sequence[1:]].cumsum())


def start_range(delays: Ints) -> tuple[Ints, Ints]:
    """The least and the greatest start of each position."""
    shortest = np.where(np.eye(len(delays), dtype=bool), delays.max(), delays).min(axis=1)
    steps = np.sort(shortest), np.sort(delays.max(axis=1))[::-1]
    least, greatest = (each.cumsum() - each for each in steps)
    return least, greatest
