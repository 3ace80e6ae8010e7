"""The best schedule that we can find for the makespan."""

from ...problems import Instance, Solution
from ..generic_search.portfolio import run_phases
from ..kernels.budget import Budget
from ..registry import algorithm
from .bnb import Solvers
from .ig import with_reserve
from .shop import shop_of

_PROVABLE_JOBS = 24


@algorithm("auto", "makespan", "assembly", time_limit=10)
def auto(instance: Instance, budget: Budget, seed: int) -> Solution:
    """Short turns of every method; then branch and bound on small instances, beam search and ig on others."""
    solvers = Solvers(shop_of(instance), seed)
    if instance.jobs <= _PROVABLE_JOBS:
        plan = [(0.05, solvers.widen), (0.1, solvers.search), (1.0, solvers.prove)]
    else:
        plan = [
            (0.7 if instance.jobs < 75 else 0.85, solvers.widen),
            (0.2, solvers.prove),
            (1.0, solvers.search),
        ]
    return run_phases(with_reserve(instance, budget), [*solvers.opening(3), *plan])
