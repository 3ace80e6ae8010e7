"""Our fast evaluation for users' algorithms, callable from Python and from numba alike."""

from typing import Any, NamedTuple

import numpy as np
from numba.extending import overload

from ...problems import (
    InputError,
    Instance,
    Ints,
    Problem,
    constraints_of,
    find_problem,
    is_built_in,
    limits,
    objective_of,
)
from ..generic_search import moves
from ..kernels.compiler import kernel, leaf
from ..kernels.literals import variable
from ..makespans.evaluation import moves as makespans
from ..makespans.shop import shop_of
from ..no_wait.evaluation import moves as no_wait
from ..no_wait.shop import new_shop
from ..registry import UnsupportedError, list_algorithms
from ..sums.evaluation import moves as sums


class Evaluator(NamedTuple):
    """An instance laid out for one problem, with scratch space: give each thread its own."""

    moves: Any
    sequence: Ints
    seen: Ints


def evaluator(instance: Instance, problem: str | Problem) -> Evaluator:
    """Prepare an instance for `objective` and `best_insertion`. Call this from Python, once."""
    problem = find_problem(problem)
    if not is_built_in(problem) or problem.allows_delay:
        raise InputError(
            f"Fast evaluation is for the built-in problems without inserted idle time, not {problem.name}."
        )
    problem.require(instance)
    if not list_algorithms(problem) or constraints_of(instance):
        raise UnsupportedError(f"There is no fast evaluation for {problem.name} on {instance.name!r}.")
    jobs = np.arange(instance.jobs)
    state: Any
    match problem.name:
        case "no-wait-earliness-tardiness":
            state = no_wait.new_moves(new_shop(instance), jobs)._replace(reach=limits.JOBS)
        case "makespan" | "assembly":
            state = makespans.new_tables(shop_of(instance))
        case _:
            state = sums.new_lanes(objective_of(problem), instance)
    return Evaluator(state, jobs, jobs.copy())


def objective(evaluator: Evaluator, sequence: Any) -> int:
    """The objective of the jobs in a sequence, which may be partial."""
    return _objective(evaluator, np.array(sequence, dtype=np.int64))


def best_insertion(evaluator: Evaluator, sequence: Any, job: int) -> tuple[int, int]:
    """(position, objective) of the best way to add a job to a sequence that lacks it."""
    return _best_insertion(evaluator, np.array(sequence, dtype=np.int64), int(job))


# In compiled code the sequence is an integer array already.
overload(objective, strict=False)(lambda *_: lambda *arguments: _objective(*arguments))
overload(best_insertion, strict=False)(lambda *_: lambda *arguments: _best_insertion(*arguments))


@kernel
def _objective(evaluator: Evaluator, sequence: Ints) -> int:
    _load(evaluator, sequence)
    return moves.cost(evaluator.moves, evaluator.sequence, len(sequence))


@kernel
def _best_insertion(evaluator: Evaluator, sequence: Ints, job: int) -> tuple[int, int]:
    _load(evaluator, sequence)
    if not 0 <= job < len(evaluator.seen) or evaluator.seen[job]:
        raise ValueError("The job must be a row of the instance that the sequence lacks.")
    limit = variable(moves.NO_LIMIT)
    position, cost = moves.best_insertion(
        evaluator.moves, evaluator.sequence, len(sequence), variable(job), limit
    )
    return position, cost


@leaf
def _load(evaluator: Evaluator, sequence: Ints) -> None:
    """The kernels check no bounds, so this does."""
    for job in range(len(evaluator.seen)):
        evaluator.seen[job] = 0
    for position in range(len(sequence)):
        job = sequence[position]
        if not 0 <= job < len(evaluator.seen) or evaluator.seen[job]:
            raise ValueError("A sequence holds job rows from 0, each at most once.")
        evaluator.seen[job], evaluator.sequence[position] = 1, job
