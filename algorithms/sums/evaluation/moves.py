"""The lane kernels as the moves of iterated greedy. A job is tried within `reach` of where it last stood."""

from ....problems import Ints
from ...generic_search import moves
from ...kernels.compiler import implements
from .insertion import best_position, sequence_cost
from .lanes import Lanes, new_lanes
from .swaps import best_partner

__all__ = ["Lanes", "new_lanes"]

implements(moves.cost, Lanes)(sequence_cost)


@implements(moves.best_insertion, Lanes)
def _best_insertion(lanes: Lanes, sequence: Ints, length: int, job: int, limit: int) -> tuple[int, int]:
    place = min(lanes.places[job], length)
    first, last = max(place - lanes.reach, 0), min(place + lanes.reach, length)
    size = lanes.state.shape[1]  # whole blocks cost no more than parts
    return best_position(lanes, sequence, length, job, first & -size, min(last | size - 1, length), limit)


@implements(moves.best_swap, Lanes)
def _best_swap(lanes: Lanes, sequence: Ints, length: int, position: int, limit: int) -> tuple[int, int]:
    first, last = max(position - lanes.reach, 0), min(position + lanes.reach, length - 1)
    return best_partner(lanes, sequence, length, position, first & -lanes.state.shape[1], last)
