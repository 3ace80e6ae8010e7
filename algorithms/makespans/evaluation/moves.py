"""The moves of iterated greedy for the makespan."""

import numpy as np

from ....problems import Ints
from ...generic_search.moves import NO_LIMIT, best_insertion, best_swap, cost
from ...kernels.compiler import implements, inline
from ..shop import partial_makespan
from .insertion import best_position
from .tables import Tables, new_tables

__all__ = ["Tables", "new_tables"]


@implements(cost, Tables)
@inline
def _cost(tables: Tables, sequence: Ints, length: int) -> int:
    return partial_makespan(tables.shop, sequence, length, tables.front)


@implements(best_insertion, Tables)
@inline
def _best_insertion(tables: Tables, sequence: Ints, length: int, job: int, limit: int) -> tuple[int, int]:
    return best_position(tables, sequence, length, job, np.bool_(True))


@implements(best_swap, Tables)
@inline
def _best_swap(tables: Tables, sequence: Ints, length: int, position: int, limit: int) -> tuple[int, int]:
    """Heads and tails do not speed swaps up, so the time is better spent on insertions."""
    return position, NO_LIMIT
