"""NEH and iterated greedy, compiled over the moves. They lie apart so that tuning them compiles nothing."""

from ....problems import Ints
from ...generic_search.ig import Tuning, iterated_greedy
from ...generic_search.moves import cost
from ...generic_search.neh import insert_rest
from ...kernels.budget import Budget
from ...kernels.compiler import kernel, leaf
from ...kernels.literals import variable
from ...kernels.random import Rng
from .moves import Insertions


@leaf
def insert_in_order(insertions: Insertions, sequence: Ints, budget: Budget) -> int:
    """Move each job to its best position among those before it, until time runs out; return the cost."""
    insert_rest(insertions, sequence, variable(1), budget)
    return cost(insertions, sequence, len(sequence))


@kernel
def search(
    insertions: Insertions, sequence: Ints, placed: int, floor: int, tuning: Tuning, budget: Budget, rng: Rng
) -> int:
    return iterated_greedy(insertions, sequence, placed, floor, tuning, budget, rng)
