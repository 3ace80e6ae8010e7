"""Iterated greedy over subsets."""

import numpy as np

from ...problems import Instance, Ints, Problem, Solution
from ..generic_search.ig import Tuning, iterated_greedy
from ..generic_search.rounds import search_in_rounds
from ..kernels.budget import Budget, record
from ..kernels.compiler import leaf
from ..kernels.random import Rng, branch, new_rng
from ..registry import algorithm
from .construction import starting_order
from .moves import Subsets, new_subsets
from .shop import WindowShop, settle, shop_of, solution_of


@algorithm("ig", "jit-count", "due-window", version="2", time_limit=10)
def ig(instance: Instance, problem: Problem, budget: Budget, seed: int, cpus: int) -> Solution:
    """Iterated greedy that fits jobs among those on time, and trades long ones for short ones."""
    found = improve(shop_of(problem, instance), instance, seed, budget, None, cpus)
    return found if found.bound == found.objective else found._replace(bound=None)


def improve(
    shop: WindowShop, instance: Instance, seed: int, budget: Budget, incumbent: Solution | None, cpus: int = 1
) -> Solution:
    """Search from the incumbent, or else from a constructed schedule."""
    order, cost = starting_order(shop, instance, incumbent)
    floor = shop.base if incumbent is None or incumbent.bound is None else budget.sense * incumbent.bound
    record(budget, budget.sense * cost)
    if cost > floor:
        order, _ = search(shop, order, floor, budget, new_rng(seed), cpus)
    return solution_of(shop, instance, budget.sense, order, floor)


def search(
    shop: WindowShop, order: Ints, floor: int, budget: Budget, rng: Rng, cpus: int = 1
) -> tuple[Ints, int]:
    """The best order found from this one, and its cost. It stops at `floor`."""
    # Tuned on generated instances of 30 to 80 jobs.
    tuning = Tuning(removed=4, temperature=0.15 * float(shop.weights.mean()), sweeps=3)
    best = np.array(order)
    subsets = [new_subsets(shop, stream) for stream in branch(rng, cpus)]
    search_in_rounds(_search, subsets, best, floor, tuning, rng, budget)
    return settle(shop, best)


@leaf
def _search(
    moves: Subsets,
    best: Ints,
    scratch: Ints,
    placed: int,
    floor: int,
    tuning: Tuning,
    rng: Rng,
    budget: Budget,
) -> int:
    return iterated_greedy(moves, best, scratch, placed, floor, tuning, rng, budget)
