"""Branch and bound for due-window, as a Russian doll search (Verfaillie, Lemaître and Schiex 1996).

The weight that must be late among the jobs due first must be late in the whole. So ever longer prefixes of the
due-date order are solved, until one loses as much as the best schedule. Jobs with distant due dates, which
multiply the tree but decide nothing, then never enter it, and an interrupted search has a good bound.
"""

from ....problems import Ints
from ...generic_search.portfolio import at_most
from ...kernels.budget import Budget, exhausted, record
from ...kernels.random import new_rng
from ..ig import search
from ..shop import WindowShop, settle, subshop
from .machines import must_lose, new_machines
from .tree import search_tree

_MOST_JOBS = 1000  # in a tree, whose memory is quadratic
_MOST_OPERATIONS = 100_000  # for the bound on the whole


def search_dolls(shop: WindowShop, order: Ints, cost: int, floor: int, budget: Budget) -> tuple[Ints, int]:
    """Improve on an order of this cost and on a floor."""
    jobs, rng = len(order), new_rng(0)
    if cost > floor and shop.times.size <= _MOST_OPERATIONS:
        heads = (shop.times.cumsum(axis=1) - shop.times).min(axis=0)
        lost = must_lose(new_machines(shop), shop.weights, heads, cost - shop.base, budget)
        floor = max(floor, shop.base + lost)
    inner = order[:0]
    for size in range(1, min(jobs, _MOST_JOBS) + 1):
        if cost == floor or exhausted(budget):
            break
        doll = subshop(shop, slice(size))
        outside = doll.base - shop.base
        # A doll that loses no more than is already proved teaches nothing.
        enough = floor + outside
        inner, value = min(settle(doll, inner), settle(doll, order[order < size]), key=lambda each: each[1])
        if value > enough:
            inner, value = search(doll, inner, enough, at_most(budget, size * size // 2), rng)
        if value > enough:
            inner, proved = search_tree(doll, inner, value, enough, budget)
            floor = proved - outside
        whole, value = settle(shop, inner)
        if value < cost:
            order, cost = whole, value
            record(budget, budget.sense * cost)
    return order, floor
