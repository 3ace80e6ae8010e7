"""Simulated annealing over exchanges of blocks.

A good sequence is made of runs of jobs that fit closely. Moving one job at a time has to break a run before it
can move it; an exchange of blocks does not.
"""

import math
from typing import NamedTuple

import numpy as np

from ...problems import Instance, Ints, Solution
from ..kernels.budget import Budget, elapsed, out_of_time, record, spend, spent
from ..kernels.compiler import inline, leaf
from ..kernels.random import Rng, below, new_rng, uniform
from ..kernels.sequences import copy
from .construction import starting_sequence
from .exchange import exchange, exchange_change
from .shop import Shop, new_shop, sequence_cost

_TRIALS = 512  # in an iteration


class Cooling(NamedTuple):
    hot: float  # the first temperature, in units of cost
    cold: float
    block: int  # the longest that the shorter block may be
    reach: int  # how far it may move
    swaps: float
    slope: float


def anneal(instance: Instance, seed: int, budget: Budget, incumbent: Solution | None) -> Solution:
    """Cool once over the whole budget, from the incumbent or else from a dispatching rule's sequence."""
    shop = new_shop(instance)
    best = starting_sequence(shop, budget, incumbent)
    floor = 0 if incumbent is None else incumbent.bound or 0
    unit = float(instance.processing_times[:1000].mean())
    cooling = Cooling(8 * unit, 0.5 * unit, 10, 100, 0.1, 0.0)
    objective = _anneal(shop, best.copy(), best, floor, cooling, budget, new_rng(seed))
    return Solution(best, objective, floor if objective == floor else None)


@leaf
def _anneal(
    shop: Shop, sequence: Ints, best: Ints, floor: int, cooling: Cooling, budget: Budget, rng: Rng
) -> int:
    jobs, began, began_after = len(sequence), elapsed(budget), spent(budget)
    value = lowest = sequence_cost(shop, sequence, jobs)
    record(budget, lowest)
    while jobs > 1 and lowest > floor and spend(budget, 1):
        by_iterations = (spent(budget) - began_after) / (budget.iterations - began_after)
        progress = min(1.0, max(by_iterations, (elapsed(budget) - began) / (budget.seconds - began)))
        temperature = cooling.hot ** (1 - progress) * cooling.cold**progress
        allowance = 0.0
        for trial in range(_TRIALS):
            if trial % 16 == 0:
                allowance = -temperature * math.log(1.0 - uniform(rng))
            cuts = _draw_cuts(rng, jobs, cooling)
            limit = int(allowance * (1.0 + cooling.slope * abs(shop.slopes[jobs] - shop.slopes[cuts[0]])))
            change = exchange_change(shop, sequence, jobs, cuts, limit)
            if change <= limit:
                exchange(sequence, cuts)
                value = sequence_cost(shop, sequence, jobs)
                if value < lowest:
                    lowest = value
                    copy(sequence, best, jobs)
                    record(budget, lowest)
                if jobs > 256 and out_of_time(budget):
                    break
    return lowest


@inline
def _draw_cuts(rng: Rng, jobs: int, cooling: Cooling) -> tuple[int, int, int, int]:
    span = 2 + int(uniform(rng) ** 2 * min(jobs - 1, cooling.reach))
    first = below(rng, jobs - span + 1)
    stop, kind = first + span, uniform(rng)
    size = 1 + int(uniform(rng) ** 2 * min(span // 2, cooling.block))
    if kind < cooling.swaps:
        return first, first + size, stop - 1 - int(uniform(rng) ** 2 * min(span // 2, cooling.block)), stop
    cut = first + size if 2 * kind < 1 + cooling.swaps else stop - size
    return first, cut, cut, stop
