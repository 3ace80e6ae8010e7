"""Iterative beam search for the sums over completion times, after Libralesso, Focke, Secardin and Jost (2022).

Each pass is wider than the last, and is guided by prices read off the best schedule so far.
"""

import numpy as np

from ...problems import Instance, Problem, Solution
from ..kernels.budget import Budget, elapsed, exhausted, record, spend, spent
from ..registry import UnsupportedError, algorithm
from .beam_search.beam_pass import beam_pass, pass_bytes
from .beam_search.guide import GUIDES
from .beam_search.prices import read_prices
from .evaluation.insertion import sequence_cost
from .evaluation.lanes import new_lanes
from .neh import priority_order

MOST_JOBS = 1_000  # the prices take jobs² memory and up to jobs³ time
MEMORY = 768 * 2**20
GROWTH = 2


@algorithm("beam", "earliness-tardiness", "tardiness", "flowtime", time_limit=10)
def beam(instance: Instance, problem: Problem, budget: Budget) -> Solution:
    """Beam searches of growing width; a pass of width w counts as w iterations."""
    if instance.jobs > MOST_JOBS:
        raise UnsupportedError(f"beam takes up to {MOST_JOBS:,} jobs; use ig or auto.")
    return widen(problem, instance, budget, None)


def widen(problem: Problem, instance: Instance, budget: Budget, incumbent: Solution | None) -> Solution:
    """The better of the incumbent and the best pass. It ends early once a pass has filled the memory."""
    lanes = new_lanes(problem.name, instance)
    best = np.array(priority_order(problem.name, instance) if incumbent is None else incumbent.sequence)
    objective = sequence_cost(lanes, best, instance.jobs)
    record(budget, objective)
    # No level has more sets of jobs than this, and the beam keeps one prefix for each.
    widest = min(MEMORY // pass_bytes(instance), 2 ** min(instance.jobs - 1, 30))
    width = 1
    while objective > 0 and not exhausted(budget):
        width = min(width, widest, budget.iterations - spent(budget))
        spend(budget, width)
        prices = read_prices(problem.name, instance, best, GUIDES[problem.name], budget)
        if prices is None:
            break
        began = elapsed(budget)
        found = beam_pass(problem.name, instance, best, prices, width, budget)
        if found is not None and (value := sequence_cost(lanes, found, instance.jobs)) < objective:
            best, objective = found, value
            record(budget, objective)
        affordable = width * (budget.seconds - elapsed(budget)) / (elapsed(budget) - began)
        if width == widest or affordable < width / 2:
            break
        width = GROWTH * width if affordable > 4 * GROWTH * width else int(1.2 * affordable) + 1
    return Solution(best, objective, 0 if objective == 0 else None)
