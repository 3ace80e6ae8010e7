"""The best schedule that we can find under any shop rule."""

from functools import partial

from ...problems import COMPOSED, CONSTRAINTS, Instance, Problem, Solution
from ..generic_search.portfolio import Phase, at_most, run_phases
from ..kernels.budget import Budget
from ..registry import algorithm
from . import beam
from .bnb import Prover
from .ig import Searcher

# Chosen values: no fit is on record. A share is of the budget left when its phase begins.
_SKETCH_ITERATIONS_PER_JOB = 4
_SKETCH_SHARE = 0.04
_DESCENT_SHARE = 0.5

_PROVABLE_JOBS = 20
_PROVABLE_TRY_SHARE = 0.02
_PROVABLE_SEARCH_SHARE = 0.15

# The more jobs, the further the beam is ahead of local search.
_JOBS_FOR_MOST_BEAM = 160
_MOST_BEAM_SHARE = 0.85
_HEAT_AFTER_BEAM = 0.4


@algorithm("auto", *COMPOSED, honours=CONSTRAINTS, version="2", time_limit=10)
def auto(instance: Instance, problem: Problem, budget: Budget, seed: int, cpus: int) -> Solution:
    """Branch and bound on small instances; beam search and then iterated greedy on the others."""
    searcher = Searcher(problem, instance, seed, cpus)
    shop, search, jobs = searcher.shop, searcher.improve, instance.jobs

    def sketch(budget: Budget, incumbent: Solution | None) -> Solution:
        return search(at_most(budget, _SKETCH_ITERATIONS_PER_JOB * jobs), incumbent)

    plan: list[tuple[float, Phase]] = [(1.0, searcher.construct), (_SKETCH_SHARE, sketch)]
    if jobs <= _PROVABLE_JOBS:
        proof = Prover(searcher)
        plan += [(_PROVABLE_TRY_SHARE, proof), (_PROVABLE_SEARCH_SHARE, search), (1.0, proof)]
    elif shop.no_idle or jobs > beam.MOST_JOBS:
        plan += [(_DESCENT_SHARE, searcher.descend), (1.0, search)]
    else:
        beam_share = _MOST_BEAM_SHARE * min(jobs / _JOBS_FOR_MOST_BEAM, 1.0)
        plan += [(beam_share, beam.ComposedWidening(shop, cpus)), (_DESCENT_SHARE, searcher.descend)]
        plan += [(1.0, partial(search, heat=_HEAT_AFTER_BEAM))]
    return run_phases(budget, plan)
