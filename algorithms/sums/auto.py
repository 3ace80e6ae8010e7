"""The best schedule that we can find for a sum over completion times."""

from functools import partial

import numpy as np

from ...problems import Instance, Problem, Solution
from ..generic_search.portfolio import Phase, at_most, run_phases
from ..kernels.budget import Budget, portion
from ..registry import algorithm
from . import beam
from .annealing import Temperatures, anneal
from .bnb import prove
from .evaluation.insertion import sequence_cost
from .evaluation.lanes import new_lanes
from .ig import descend, improve

_PROVABLE_JOBS = 24
_ANNEALED_JOBS = 80  # with fewer, iterated greedy does as well


@algorithm("auto", "earliness-tardiness", "tardiness", "flowtime", time_limit=10)
def auto(instance: Instance, problem: Problem, budget: Budget, seed: int) -> Solution:
    """Branch and bound on small instances; beam search or annealing, and then iterated greedy, on the others."""
    search: Phase = partial(improve, problem, instance, seed)
    descent: Phase = partial(descend, problem, instance, seed)
    widen: Phase = partial(beam.widen, problem, instance)
    proof: Phase = partial(prove, problem, instance)
    melt: Phase = partial(anneal, problem, instance, seed, Temperatures(20.0, 4.0))
    freeze: Phase = partial(anneal, problem, instance, seed, Temperatures(6.0, 0.8))

    def sketch(budget: Budget, incumbent: Solution | None) -> Solution:
        return search(at_most(budget, 4 * instance.jobs), incumbent)

    def widen_or_freeze(budget: Budget, incumbent: Solution | None) -> Solution:
        """The beam's prices guide it well only where tardiness is most of the cost."""
        assert incumbent is not None and incumbent.objective is not None
        tardiness = sequence_cost(
            new_lanes("tardiness", instance), np.array(incumbent.sequence), instance.jobs
        )
        if tardiness > 0.8 * incumbent.objective:
            return widen(portion(budget, 0.7), incumbent)
        return freeze(budget, incumbent)

    if instance.jobs <= _PROVABLE_JOBS:
        return run_phases(budget, [(0.1, sketch), (0.02, proof), (0.1, search), (1.0, proof)])
    if instance.jobs > beam.MOST_JOBS:
        return run_phases(budget, [(0.5, descent), (0.98, search), (0.5, proof), (1.0, search)])
    # The more jobs, the further the beam is ahead of local search; least so where earliness counts.
    share, last = min(0.85, instance.jobs / 110), search
    match problem.name:
        case "flowtime":
            middle = [(0.04, sketch), (share, widen)]
        case "tardiness":
            middle = [(0.1, descent), (0.15, freeze), (share / 3, widen), (0.3, descent)]
            middle += [(0.1, search), (share - 0.1, widen)]
        case _ if instance.jobs >= _ANNEALED_JOBS:
            middle, last = (
                [(0.25, melt), (0.8, widen_or_freeze)],
                partial(improve, problem, instance, seed, heat=0.9),
            )
        case _:
            middle = [(share / 3, widen)]
    return run_phases(budget, [*middle, (0.005, proof), (1.0, descent), (1.0, last)])
