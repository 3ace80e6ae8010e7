"""Iterated greedy for the sums over completion times."""

import numpy as np

from ...problems import Instance, Ints, Problem, Solution
from ..kernels.budget import Budget
from ..kernels.compiler import kernel
from ..kernels.random import Rng, new_rng
from ..registry import algorithm
from ..search.ig import Tuning, iterated_greedy
from .moves import Lanes, new_lanes
from .neh import priority_order


@algorithm("ig", "earliness-tardiness", "tardiness", "flowtime", time_limit=10)
def ig(instance: Instance, problem: Problem, budget: Budget, seed: int) -> Solution:
    """Iterated greedy that evaluates a whole vector of positions at a time."""
    return improve(problem, instance, seed, budget, None)


def improve(
    problem: Problem, instance: Instance, seed: int, budget: Budget, incumbent: Solution | None
) -> Solution:
    """Search from the incumbent, or else from the priority order."""
    start = priority_order(problem.name, instance) if incumbent is None else incumbent.sequence
    sequence = np.array(start, dtype=np.int64)
    floor = 0 if incumbent is None else incumbent.bound or 0
    # Tuned on generated instances of 50 to 150 jobs. A good start needs less heat, and swaps pay only
    # where earliness counts.
    heat = (4.0 if incumbent is None else 2.0) * float(instance.processing_times.mean())
    swaps = problem.name == "earliness-tardiness"
    tuning = Tuning(removed=8, temperature=heat, cooling=0.1, swaps=swaps, focus=20)
    lanes = new_lanes(problem.name, instance, reach=64)
    objective = _search(lanes, sequence, floor, tuning, budget, new_rng(seed))
    return Solution(sequence, objective, floor if objective == floor else None)


@kernel
def _search(lanes: Lanes, sequence: Ints, floor: int, tuning: Tuning, budget: Budget, rng: Rng) -> int:
    return iterated_greedy(lanes, sequence, len(sequence), floor, tuning, budget, rng)
