"""The eight built-in problems."""

import numpy as np

from .errors import canonical, unknown_name
from .instance import Instance, Ints
from .problem import Problem
from .timing import no_wait_starts, starts_held_to_due_date, starts_held_to_window


def _weight_on_time(instance: Instance, completions: Ints) -> int:
    return int(instance.weights[completions == instance.due_dates].sum())


def _weight_outside_window(instance: Instance, completions: Ints) -> int:
    assert instance.earliest_due_dates is not None
    outside = (completions < instance.earliest_due_dates) | (_lateness(instance, completions) > 0)
    return int(instance.weights[outside].sum())


def _earliness_tardiness(instance: Instance, completions: Ints) -> int:
    return int(np.abs(_lateness(instance, completions)).sum())


def _tardiness(instance: Instance, completions: Ints) -> int:
    return int(np.maximum(_lateness(instance, completions), 0).sum())


def _makespan(instance: Instance, completions: Ints) -> int:
    return int(completions.max())


def _flowtime(instance: Instance, completions: Ints) -> int:
    return int(completions.sum())


def _lateness(instance: Instance, completions: Ints) -> Ints:
    assert instance.due_dates is not None
    return completions - instance.due_dates


PROBLEMS = {
    problem.name: problem
    for problem in (
        Problem(
            name="jit-count",
            description="maximise the weight of jobs that end exactly on their due date",
            objective=_weight_on_time,
            timing=starts_held_to_due_date,
            maximise=True,
            needs=("due_dates",),
            uses=("weights",),
            allows_delay=True,
            counts_time=False,
        ),
        Problem(
            name="due-window",
            description="minimise the weight of jobs that end outside their window",
            objective=_weight_outside_window,
            timing=starts_held_to_window,
            needs=("due_dates", "earliest_due_dates"),
            uses=("weights",),
            allows_delay=True,
            counts_time=False,
        ),
        Problem(
            name="earliness-tardiness",
            description="minimise total earliness and tardiness, without inserted idle time",
            objective=_earliness_tardiness,
            needs=("due_dates",),
        ),
        Problem(
            name="no-wait-earliness-tardiness",
            description="minimise total earliness and tardiness when no job waits between machines",
            objective=_earliness_tardiness,
            timing=no_wait_starts,
            needs=("due_dates",),
        ),
        Problem(
            name="assembly",
            description="minimise the makespan of parallel lines that feed one final machine",
            objective=_makespan,
            uses=("lines",),
        ),
        Problem(name="makespan", description="minimise the last completion time", objective=_makespan),
        Problem(
            name="tardiness",
            description="minimise total tardiness",
            objective=_tardiness,
            needs=("due_dates",),
        ),
        Problem(name="flowtime", description="minimise the sum of completion times", objective=_flowtime),
    )
}


def find_problem(problem: str | Problem) -> Problem:
    """The built-in problem of that name; a user's own `Problem` passes through."""
    if isinstance(problem, Problem):
        return problem
    if (found := PROBLEMS.get(canonical(problem))) is None:
        raise unknown_name("problem", problem, PROBLEMS)
    return found
