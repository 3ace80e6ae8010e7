"""The best schedule that we can find for a sum over completion times."""

from functools import partial

from ...problems import Instance, Problem, Solution
from ..kernels.budget import Budget, spent
from ..registry import algorithm
from ..search.portfolio import Phase, run_phases
from . import beam
from .bnb import prove
from .ig import improve

_PROVABLE_JOBS = 24


@algorithm("auto", "earliness-tardiness", "tardiness", "flowtime", time_limit=10)
def auto(instance: Instance, problem: Problem, budget: Budget, seed: int) -> Solution:
    """Branch and bound on small instances; beam search and then iterated greedy on the others."""
    search: Phase = partial(improve, problem, instance, seed)
    widen: Phase = partial(beam.widen, problem, instance)
    proof: Phase = partial(prove, problem, instance)

    def sketch(budget: Budget, incumbent: Solution | None) -> Solution:
        """A fair schedule, soon: a start for the proof, or prices for the beam."""
        enough = spent(budget) + 4 * instance.jobs
        return search(budget._replace(iterations=min(budget.iterations, enough)), incumbent)

    if instance.jobs <= _PROVABLE_JOBS:
        return run_phases(budget, [(0.1, sketch), (0.02, proof), (0.1, search), (1.0, proof)])
    if instance.jobs > beam.MOST_JOBS:
        return run_phases(budget, [(0.98, search), (0.5, proof), (1.0, search)])
    # The more jobs, the further the beam is ahead of local search; less so where earliness counts.
    share = min(0.85, instance.jobs / (250 if problem.name == "earliness-tardiness" else 110))
    return run_phases(budget, [(0.04, sketch), (0.01, proof), (share, widen), (1.0, search)])
