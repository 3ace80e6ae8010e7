"""Iterative beam search for the makespan (Libralesso, Focke, Secardin and Jost 2022)."""

from functools import cached_property, partial

from ...problems import Instance, Ints, Solution
from ..generic_search.widening import GROWTH, Pass, Widening
from ..kernels.budget import Budget
from ..registry import UnsupportedError, algorithm
from .beam_search.beam_pass import beam_pass, pass_bytes
from .beam_search.guide import Guide, new_guide
from .neh import construct
from .shop import LineShop, makespan, shop_of

MOST_OPERATIONS = 500_000
AMBITION = 0.02  # the first pass aims this share under the makespan known, and a wider one less


@algorithm("beam", "makespan", "assembly", version="2", time_limit=10)
def beam(instance: Instance, budget: Budget, cpus: int) -> Solution:
    """Beam searches from both ends, of growing width; a pass of width w counts as w iterations."""
    if instance.processing_times.size > MOST_OPERATIONS:
        raise UnsupportedError(f"beam takes up to {MOST_OPERATIONS:,} jobs × machines; use ig or auto.")
    shop = shop_of(instance)
    return MakespanWidening(shop, cpus)(budget, construct(shop, budget, None))


class MakespanWidening(Widening):
    """A phase whose later calls go on with wider passes."""

    def __init__(self, shop: LineShop, cpus: int) -> None:
        # A level has one node at most for each way to put every job at the front, at the back or nowhere.
        super().__init__(pass_bytes(shop), 3 ** min(len(shop.times), 20))
        self.shop, self.cpus = shop, cpus

    def __call__(self, budget: Budget, incumbent: Solution | None) -> Solution:
        assert incumbent is not None
        return incumbent if self.shop.times.size > MOST_OPERATIONS else self.improve(budget, incumbent)

    def next_width(self, affordable: float, most: int) -> int | None:
        """Wider by a constant factor, until one last pass has to take all the time that is left."""
        width = min(GROWTH * self.width if affordable > 3 * GROWTH * self.width else int(affordable), most)
        return width if width > self.width else None

    def prepare(self, best: Solution, width: int, budget: Budget) -> Pass:
        assert best.objective is not None
        aimed = self._guide._replace(margins=self._guide.margins + AMBITION * best.objective / width)
        return partial(beam_pass, self.shop, best.objective, aimed, width, self.cpus, budget)

    def objective(self, sequence: Ints) -> int:
        return makespan(self.shop, sequence)

    @cached_property
    def _guide(self) -> Guide:
        return new_guide(self.shop)
