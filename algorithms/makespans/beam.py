"""Iterative beam search for the makespan (Libralesso, Focke, Secardin and Jost 2022)."""

from ...problems import Instance, Solution
from ..kernels.budget import Budget, elapsed, exhausted, out_of_time, record, spend, spent
from ..registry import UnsupportedError, algorithm
from .beam_search.beam_pass import beam_pass, pass_bytes
from .beam_search.guide import new_guide
from .neh import construct
from .shop import LineShop, makespan, shop_of

MOST_OPERATIONS = 500_000
MEMORY = 768 * 2**20
GROWTH = 2
AMBITION = 0.02  # the first pass aims this share under the makespan known, and a wider one less


@algorithm("beam", "makespan", "assembly", time_limit=10)
def beam(instance: Instance, budget: Budget) -> Solution:
    """Beam searches from both ends, of growing width; a pass of width w counts as w iterations."""
    if instance.processing_times.size > MOST_OPERATIONS:
        raise UnsupportedError(f"beam takes up to {MOST_OPERATIONS:,} jobs × machines; use ig or auto.")
    shop = shop_of(instance)
    return Widening(shop)(budget, construct(shop, budget, None))


class Widening:
    """A phase that remembers its width, so that a later call goes on with wider passes."""

    def __init__(self, shop: LineShop) -> None:
        self.shop, self.width, self.seconds = shop, 0, 0.0  # of the last pass
        jobs = len(shop.times)
        # A level has one node at most for each way to put every job at the front, at the back or nowhere.
        self.widest = min(MEMORY // pass_bytes(shop), 3 ** min(jobs, 20))

    def __call__(self, budget: Budget, incumbent: Solution | None) -> Solution:
        assert incumbent is not None and incumbent.objective is not None
        if self.shop.times.size > MOST_OPERATIONS or out_of_time(budget):
            return incumbent
        best, objective, guide = incumbent.sequence, incumbent.objective, new_guide(self.shop)
        while objective != incumbent.bound and not exhausted(budget):
            width = min(self._next_width(budget), self.widest, budget.iterations - spent(budget))
            if width <= self.width:
                break
            spend(budget, width)
            began = elapsed(budget)
            aimed = guide._replace(margins=guide.margins + AMBITION * objective / width)
            found = beam_pass(self.shop, objective, aimed, width, budget)
            self.width, self.seconds = width, elapsed(budget) - began
            if found is not None and (value := makespan(self.shop, found)) < objective:
                best, objective = found, value
                record(budget, objective)
        return Solution(best, objective, incumbent.bound)

    def _next_width(self, budget: Budget) -> int:
        """Wider by a constant factor, until one last pass has to take all the time that is left."""
        if self.width == 0:
            return 1
        affordable = self.width * (budget.seconds - elapsed(budget)) / max(self.seconds, 1e-9)
        return GROWTH * self.width if affordable > 3 * GROWTH * self.width else int(affordable)
