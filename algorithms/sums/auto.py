"""The best schedule that we can find for a sum over completion times."""

from functools import partial

from ...problems import Instance, Problem, Solution
from ..kernels.budget import Budget
from ..registry import algorithm
from ..search.portfolio import Phase, at_most, run_phases
from . import beam
from .bnb import prove
from .ig import descend, improve

_PROVABLE_JOBS = 24


@algorithm("auto", "earliness-tardiness", "tardiness", "flowtime", time_limit=10)
def auto(instance: Instance, problem: Problem, budget: Budget, seed: int) -> Solution:
    """Branch and bound on small instances; beam search and then iterated greedy on the others."""
    search: Phase = partial(improve, problem, instance, seed)
    descent: Phase = partial(descend, problem, instance, seed)
    widen: Phase = partial(beam.widen, problem, instance)
    proof: Phase = partial(prove, problem, instance)

    def sketch(budget: Budget, incumbent: Solution | None) -> Solution:
        return search(at_most(budget, 4 * instance.jobs), incumbent)

    if instance.jobs <= _PROVABLE_JOBS:
        return run_phases(budget, [(0.1, sketch), (0.02, proof), (0.1, search), (1.0, proof)])
    if instance.jobs > beam.MOST_JOBS:
        return run_phases(budget, [(0.5, descent), (0.98, search), (0.5, proof), (1.0, search)])
    # The more jobs, the further the beam is ahead of local search; least so where earliness counts.
    share = min(0.85, instance.jobs / 110)
    match problem.name:
        case "flowtime":
            middle = [(0.04, sketch), (share, widen)]
        case "tardiness":
            middle = [(0.1, descent), (share / 3, widen), (0.3, descent), (0.1, search), (share - 0.1, widen)]
        case _:
            middle = [(share / 3, widen)]
    return run_phases(budget, [*middle, (0.005, proof), (1.0, descent), (1.0, search)])
