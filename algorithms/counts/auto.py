"""The best schedule that we can find for the two count problems."""

from functools import partial

from ...problems import Instance, Problem, Solution
from ..generic_search.portfolio import Phase, at_most, run_phases
from ..kernels.budget import Budget
from ..registry import algorithm
from .bnb import has_fixed_order, prove
from .ig import improve
from .shop import shop_of


@algorithm("auto", "jit-count", "due-window", time_limit=10)
def auto(instance: Instance, problem: Problem, budget: Budget, seed: int) -> Solution:
    """Branch and bound between two spells of iterated greedy; for jit-count, branch and bound first."""
    shop = shop_of(problem, instance)
    search: Phase = partial(improve, shop, instance, seed)
    proof: Phase = partial(prove, shop, instance)

    def sketch(budget: Budget, incumbent: Solution | None) -> Solution:
        return search(at_most(budget, 2 * instance.jobs**2), incumbent)

    if has_fixed_order(shop):
        return run_phases(budget, [(0.7, proof), (1.0, search)])
    share = 0.8 if instance.jobs <= 25 else 0.3 if instance.jobs <= 200 else 0.05
    return run_phases(budget, [(0.3, sketch), (share, proof), (1.0, search)])
