"""Branch and bound over the subsets of jobs on time. Its tables take at most 512 MB."""

import numpy as np

from ...problems import Instance, Problem, Solution
from ..generic_search.portfolio import at_most
from ..kernels.budget import Budget, portion, record
from ..kernels.random import new_rng
from ..registry import algorithm
from .branching.chains import search_chains
from .branching.dolls import search_dolls
from .construction import starting_order
from .ig import search
from .shop import WindowShop, settle, shop_of, solution_of

_LARGE_TIE = 6


@algorithm("bnb", "jit-count", "due-window", version="2", time_limit=600)
def bnb(instance: Instance, problem: Problem, budget: Budget, cpus: int) -> Solution:
    """Branch and bound over the jobs that are on time."""
    return prove(shop_of(problem, instance), instance, budget, None, cpus)


def prove(
    shop: WindowShop, instance: Instance, budget: Budget, incumbent: Solution | None, cpus: int = 1
) -> Solution:
    """Search chains where the windows have no length, which fixes the order, and else sequences."""
    order, cost = starting_order(shop, instance, incumbent)
    floor = shop.base if incumbent is None or incumbent.bound is None else budget.sense * incumbent.bound
    record(budget, budget.sense * cost)
    if cost > floor and has_fixed_order(shop):
        # Chains try every order of jobs that share a due date and have no last operation. Sequences do better.
        largest_tie = np.unique(shop.closes[shop.times[:, -1] == 0], return_counts=True)[1].max(initial=0)
        share = budget if largest_tie < _LARGE_TIE else at_most(portion(budget, 0.5), 10_000 * len(order))
        order, floor = search_chains(shop, order, cost, floor, share, cpus)
        order, cost = settle(shop, order)
    if cost > floor and incumbent is None:
        share = at_most(portion(budget, 0.2), len(order) ** 2 // 8 + 1)
        order, cost = search(shop, order, floor, share, new_rng(0), cpus)
    if cost > floor:
        order, floor = search_dolls(shop, order, cost, floor, budget, cpus)
    return solution_of(shop, instance, budget.sense, order, floor)


def has_fixed_order(shop: WindowShop) -> bool:
    return np.array_equal(shop.opens, shop.closes)
