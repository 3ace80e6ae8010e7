"""Branch and bound for the makespan, in turns with the searches that give it schedules to beat."""

from collections.abc import Iterator
from functools import cached_property, partial

from ...problems import Instance, Solution
from ..generic_search.forest import Forest, affordable
from ..generic_search.portfolio import Phase, at_most, run_phases
from ..kernels.budget import Budget, exhausted
from ..kernels.random import new_rng
from ..registry import algorithm
from .beam import MakespanWidening
from .bnb_tree import TwoEndedTree, advance, deal, new_tree, tree_bytes
from .ig import improve, with_reserve
from .neh import construct
from .shop import LineShop, shop_of

MOST_JOBS = 5_000
MOST_OPERATIONS = 1_000_000
_MEMORY = 160 * 2**20  # bytes, for the trees of all threads. One of the largest fits


@algorithm("bnb", "makespan", "assembly", version="2", time_limit=600)
def bnb(instance: Instance, budget: Budget, cpus: int) -> Solution:
    """Branch and bound from both ends with machine bounds, helped by short runs of ig and beam."""
    solvers = Solvers(shop_of(instance), seed=0, cpus=cpus)
    plan = [*solvers.opening(5), (1.0, solvers.prove), (1.0, solvers.search)]
    return run_phases(with_reserve(instance, budget), plan)


class Solvers:
    """The phases of one run. The tree and the beam's width are kept from one turn to the next."""

    def __init__(self, shop: LineShop, seed: int, cpus: int) -> None:
        self.shop, self.cpus = shop, cpus
        self.search: Phase = partial(improve, shop, new_rng(seed), cpus)
        self.widen: Phase = MakespanWidening(shop, cpus)

    def opening(self, rounds: int) -> Iterator[tuple[float, Phase]]:
        """NEH, then rounds of every method, each eight times as long as the last: easy proofs come early."""
        yield 1.0, partial(construct, self.shop)
        for scale in (8**number for number in range(rounds)):
            yield 0.02, partial(_briefly, self.widen, 4 * scale)
            yield 0.01, partial(_briefly, self.search, 10 * scale)
            yield 0.02, partial(_briefly, self.prove, 2_000 * scale)

    def prove(self, budget: Budget, incumbent: Solution | None) -> Solution:
        """Go on with the tree. An instance too large for one keeps the bound that it has."""
        assert incumbent is not None and incumbent.objective is not None
        if len(self.shop.times) > MOST_JOBS or self.shop.times.size > MOST_OPERATIONS or exhausted(budget):
            return incumbent
        return self._forest.search(advance, incumbent._replace(bound=incumbent.bound or 0), budget)

    @cached_property
    def _forest(self) -> Forest[TwoEndedTree]:
        threads = affordable(self.cpus, tree_bytes(self.shop), _MEMORY)
        return Forest(partial(new_tree, self.shop), deal, threads, self.shop.times.size)


def _briefly(phase: Phase, iterations: int, budget: Budget, incumbent: Solution | None) -> Solution:
    return phase(at_most(budget, iterations), incumbent)
