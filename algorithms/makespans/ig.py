"""Iterated greedy for the makespan."""

import numpy as np

from ...problems import Instance, Ints, Solution
from ..generic_search.ig import Tuning, iterated_greedy
from ..generic_search.rounds import search_in_rounds
from ..kernels.budget import Budget
from ..kernels.compiler import leaf
from ..kernels.random import Rng, new_rng
from ..registry import algorithm
from .evaluation.moves import Tables, new_tables
from .neh import longest_first
from .shop import LineShop, machine_bound, shop_of


@algorithm("ig", "makespan", "assembly", version="2", time_limit=10)
def ig(instance: Instance, budget: Budget, seed: int, cpus: int) -> Solution:
    """Iterated greedy from NEH, with tie-breaking by idle time and search on partial sequences."""
    return improve(shop_of(instance), new_rng(seed), cpus, with_reserve(instance, budget), None)


def with_reserve(instance: Instance, budget: Budget) -> Budget:
    """A budget that ends soon enough to value the last sequence, which takes 30 ms at the largest size."""
    return budget._replace(seconds=budget.seconds - 3e-9 * instance.processing_times.size)


def improve(shop: LineShop, rng: Rng, cpus: int, budget: Budget, incumbent: Solution | None) -> Solution:
    """Search from the incumbent, or else from NEH, until the budget ends or a schedule meets the bound."""
    if incumbent is None:
        sequence, placed, floor = longest_first(shop), 1, machine_bound(shop)
    else:
        sequence = np.array(incumbent.sequence, dtype=np.int64)
        placed, floor = len(sequence), incumbent.bound or 0
    # Tuned on generated instances of 50 to 500 jobs. A good start, or many jobs, need less heat.
    heat = (0.07 if incumbent is None and len(sequence) <= 200 else 0.03) * float(shop.times[:1000].mean())
    tuning = Tuning(removed=2, temperature=heat, cooling=0.4, partial_search=True, focus=100)
    tables = [new_tables(shop) for _ in range(cpus)]
    objective = search_in_rounds(_search, tables, sequence, floor, tuning, rng, budget, placed)
    return Solution(sequence, objective, floor)


@leaf
def _search(
    moves: Tables,
    best: Ints,
    scratch: Ints,
    placed: int,
    floor: int,
    tuning: Tuning,
    rng: Rng,
    budget: Budget,
) -> int:
    return iterated_greedy(moves, best, scratch, placed, floor, tuning, rng, budget)
