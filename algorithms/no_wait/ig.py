"""Iterated greedy for the no-wait flow shop."""

from ...problems import Instance, Ints, Solution
from ..generic_search.ig import Tuning, iterated_greedy
from ..kernels.budget import Budget
from ..kernels.compiler import kernel
from ..kernels.random import Rng, new_rng
from ..registry import algorithm
from .construction import starting_sequence
from .evaluation.moves import Moves, new_moves
from .shop import PROBLEM, new_shop, typical_time


@algorithm("ig", PROBLEM, time_limit=10)
def ig(instance: Instance, budget: Budget, seed: int) -> Solution:
    """Iterated greedy with insertions and swaps, evaluated over prefix sums."""
    return improve(instance, seed, budget, None)


def improve(instance: Instance, seed: int, budget: Budget, incumbent: Solution | None) -> Solution:
    """Search from the incumbent, or else from a dispatching rule's sequence."""
    shop = new_shop(instance)
    sequence = starting_sequence(shop, budget, incumbent)
    floor = 0 if incumbent is None else incumbent.bound or 0
    temperature = typical_time(shop) * min(instance.jobs / 10, 10.0)
    removed = min(instance.jobs // 3 + 2, 12)
    tuning = Tuning(removed, temperature, cooling=0.2, swaps=True, focus=40)
    objective = _search(new_moves(shop, sequence), sequence, floor, tuning, budget, new_rng(seed))
    return Solution(sequence, objective, floor if objective == floor else None)


@kernel
def _search(moves: Moves, sequence: Ints, floor: int, tuning: Tuning, budget: Budget, rng: Rng) -> int:
    return iterated_greedy(moves, sequence, len(sequence), floor, tuning, budget, rng)
