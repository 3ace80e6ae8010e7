"""The best schedule that we can find under any shop rule."""

from functools import partial

import numpy as np

from ...problems import COMPOSED, CONSTRAINTS, Instance, Problem, Solution
from ..generic_search.portfolio import Phase, at_most, run_phases
from ..kernels.budget import Budget
from ..registry import algorithm
from . import beam
from .bnb import Prover
from .ig import Searcher
from .two_ends.widening import has_two_ends

# Chosen values: no fit is on record. A share is of the budget left when its phase begins.
_SKETCH_ITERATIONS_PER_JOB = 4
_SKETCH_SHARE = 0.04
_DESCENT_SHARE = 0.5

_PROVABLE_JOBS = 20
_PROVABLE_TRY_SHARE = 0.02
_PROVABLE_SEARCH_SHARE = 0.95  # so that a short budget goes to the search, as in `ig`
_PROVABLE_ITERATIONS = 2  # for each job cubed, after which the search has little left to find

# The more jobs, the further a beam is ahead of local search: its share, by the number of jobs.
_BEAM_SHARES = (0, 160), (0.0, 0.85)
_TWO_ENDS_SHARES = (20, 50, 100), (0.3, 0.8, 0.95)
_HEAT_AFTER_BEAM = 0.4


@algorithm("auto", *COMPOSED, honours=CONSTRAINTS, version="2", time_limit=10)
def auto(instance: Instance, problem: Problem, budget: Budget, seed: int, cpus: int) -> Solution:
    """Branch and bound on small instances; beam search and then iterated greedy on the others."""
    searcher = Searcher(problem, instance, seed, cpus)
    shop, search, jobs = searcher.shop, searcher.improve, instance.jobs

    def sketch(budget: Budget, incumbent: Solution | None) -> Solution:
        return search(at_most(budget, _SKETCH_ITERATIONS_PER_JOB * jobs), incumbent)

    def settle(budget: Budget, incumbent: Solution | None) -> Solution:
        return search(at_most(budget, _PROVABLE_ITERATIONS * jobs**3), incumbent)

    plan: list[tuple[float, Phase]] = [(1.0, searcher.construct), (_SKETCH_SHARE, sketch)]
    if jobs <= _PROVABLE_JOBS:
        proof = Prover(searcher)
        plan += [(_PROVABLE_TRY_SHARE, proof), (_PROVABLE_SEARCH_SHARE, settle), (1.0, proof)]
    elif shop.no_idle or jobs > beam.MOST_JOBS:
        plan += [(_DESCENT_SHARE, searcher.descend), (1.0, search)]
    else:
        beam_share = float(np.interp(jobs, *(_TWO_ENDS_SHARES if has_two_ends(shop) else _BEAM_SHARES)))
        plan += [(beam_share, beam.new_widening(shop, cpus)), (_DESCENT_SHARE, searcher.descend)]
        plan += [(1.0, partial(search, heat=_HEAT_AFTER_BEAM))]
    return run_phases(budget, plan)
