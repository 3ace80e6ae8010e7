"""Iterated greedy over subsets."""

import numpy as np

from ...problems import Instance, Ints, Problem, Solution
from ..generic_search.ig import Tuning, iterated_greedy
from ..kernels.budget import Budget, record
from ..kernels.compiler import kernel
from ..kernels.random import Rng, new_rng
from ..registry import algorithm
from .construction import starting_order
from .moves import Subsets, new_subsets
from .shop import WindowShop, settle, shop_of, solution_of


@algorithm("ig", "jit-count", "due-window", time_limit=10)
def ig(instance: Instance, problem: Problem, budget: Budget, seed: int) -> Solution:
    """Iterated greedy that fits jobs among those on time, and trades long ones for short ones."""
    found = improve(shop_of(problem, instance), instance, seed, budget, None)
    return found if found.bound == found.objective else found._replace(bound=None)


def improve(
    shop: WindowShop, instance: Instance, seed: int, budget: Budget, incumbent: Solution | None
) -> Solution:
    """Search from the incumbent, or else from a constructed schedule."""
    order, cost = starting_order(shop, instance, incumbent)
    floor = shop.base if incumbent is None or incumbent.bound is None else budget.sense * incumbent.bound
    record(budget, budget.sense * cost)
    if cost > floor:
        order, _ = search(shop, order, floor, budget, new_rng(seed))
    return solution_of(shop, instance, budget.sense, order, floor)


def search(shop: WindowShop, order: Ints, floor: int, budget: Budget, rng: Rng) -> tuple[Ints, int]:
    """The best order found from this one, and its cost. It stops at `floor`."""
    # Tuned on generated instances of 30 to 80 jobs.
    tuning = Tuning(removed=4, temperature=0.15 * float(shop.weights.mean()), sweeps=3)
    best = np.array(order)
    _search(new_subsets(shop, rng), best, floor, tuning, budget, rng)
    return settle(shop, best)


@kernel
def _search(subsets: Subsets, order: Ints, floor: int, tuning: Tuning, budget: Budget, rng: Rng) -> int:
    return iterated_greedy(subsets, order, len(order), floor, tuning, budget, rng)
