"""Branch and bound under any shop rule. It needs under 1 GB at any size."""

from ...problems import COMPOSED, CONSTRAINTS, Instance, Problem, Solution
from ..generic_search.bnb import MOST_JOBS, Stack, new_stack, offer, outcome, warm_up
from ..generic_search.portfolio import run_phases
from ..kernels.budget import Budget, exhausted
from ..registry import algorithm
from .branching.tree import ComposedTree, new_tree, search
from .ig import Searcher

_MOST_NODE_WORK = 2_000_000  # jobs² × machines: the clock is read only between nodes
_FIRST_NODES = 50_000
_NODES_PER_ITERATION = 100  # of iterated greedy, between two turns of the tree


@algorithm("bnb", *COMPOSED, honours=CONSTRAINTS, version="2", time_limit=600)
def bnb(instance: Instance, problem: Problem, budget: Budget, cpus: int) -> Solution:
    """Depth-first branch and bound with job and machine bounds, and a table of dominated sequences."""
    searcher = Searcher(problem, instance, seed=0, cpus=cpus)

    def sketch(budget: Budget, incumbent: Solution | None) -> Solution:
        return searcher.improve(warm_up(budget, instance.jobs**2 // 4 + 1), incumbent)

    phases = searcher.construct, sketch, Prover(searcher), searcher.improve
    return run_phases(budget, [(1.0, phase) for phase in phases])


class Prover:
    """A phase that searches for a schedule to beat the incumbent. It keeps its place from one turn to the next."""

    def __init__(self, searcher: Searcher) -> None:
        self.searcher, self.nodes = searcher, _FIRST_NODES
        self.place: tuple[ComposedTree, Stack] | None = None

    def __call__(self, budget: Budget, incumbent: Solution | None) -> Solution:
        """An instance that is too large for a tree keeps the bound that it has."""
        assert incumbent is not None and incumbent.bound is not None
        jobs, machines = self.searcher.shop.times.shape
        if jobs > MOST_JOBS or jobs**2 * machines > _MOST_NODE_WORK or exhausted(budget):
            return incumbent
        tree, stack = self.place = self.place or (new_tree(self.searcher.shop), new_stack(incumbent))
        offer(stack, incumbent)
        while True:
            search(tree, stack, self.nodes, budget)
            found = outcome(stack, incumbent.bound)
            if found.bound == found.objective or exhausted(budget):
                return found
            offer(stack, self.searcher.improve(warm_up(budget, self.nodes // _NODES_PER_ITERATION), found))
            self.nodes *= 2
