"""The two insertion kernels as the moves of iterated greedy. Only the one in use is compiled."""

from ...generic_search import moves
from ...kernels.compiler import implements
from ..shop import ComposedShop
from . import insertion, no_idle
from .no_idle import MachineGaps, new_gaps
from .staircase import Staircase, new_staircase, sequence_cost

Insertions = Staircase | MachineGaps


def new_insertions(shop: ComposedShop) -> Insertions:
    """They try every position, until they are given a shorter `reach`."""
    return new_gaps(shop) if shop.no_idle else new_staircase(shop)


implements(moves.cost, Staircase)(sequence_cost)
implements(moves.best_insertion, Staircase)(insertion.best_position)
implements(moves.cost, MachineGaps)(no_idle.sequence_cost)
implements(moves.best_insertion, MachineGaps)(no_idle.best_position)
