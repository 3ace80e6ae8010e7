"""The built-in problems: every shop rule with every objective, and three that stand alone."""

from collections.abc import Iterable

from .composition.objectives import OBJECTIVES, Objective
from .composition.rules import BUFFERED, RULES, ShopRule
from .composition.timing import starts_held_to_due_date, starts_held_to_window
from .errors import InputError, canonical, unknown_name
from .instance import Instance, Ints
from .problem import Problem


def _weight_on_time(instance: Instance, completions: Ints) -> int:
    return int(instance.weights[completions == instance.due_dates].sum())


def _weight_outside_window(instance: Instance, completions: Ints) -> int:
    assert instance.earliest_due_dates is not None and instance.due_dates is not None
    outside = (completions < instance.earliest_due_dates) | (completions > instance.due_dates)
    return int(instance.weights[outside].sum())


def compose(rule: ShopRule, objective: Objective) -> Problem:
    """The problem of minimising an objective under a shop rule."""
    return Problem(
        name=rule.prefix + objective.name,
        description=f"minimise {objective.description}{'' if rule == BUFFERED else f' when {rule.description}'}",
        objective=objective,
        timing=rule,
        needs=("due_dates",) if objective.dated else (),
        uses=("weights", *rule.constraints) if objective.weighted else rule.constraints,
    )


COMPOSED = {
    problem.name: problem
    for problem in (compose(rule, objective) for rule in RULES for objective in OBJECTIVES.values())
}
PROBLEMS = COMPOSED | {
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
            name="assembly",
            description="minimise the makespan of parallel lines that feed one final machine",
            objective=OBJECTIVES["makespan"],
            uses=("lines",),
        ),
    )
}


def is_built_in(problem: Problem) -> bool:
    """Whether a problem is one of ours. A user's may bear the same name."""
    return PROBLEMS.get(problem.name) == problem


def find_problem(problem: str | Problem) -> Problem:
    """The built-in problem of that name; a user's own `Problem` passes through."""
    if isinstance(problem, Problem):
        return problem
    if (found := PROBLEMS.get(canonical(problem))) is None:
        raise unknown_problem(problem)
    return found


def unknown_problem(name: str, installed: Iterable[str] = ()) -> InputError:
    """An error that lists the rules and the objectives, and not every pair of them."""
    known = [*PROBLEMS, *installed]
    prefixes = ", ".join(rule.prefix for rule in RULES if rule.prefix)
    others = ", ".join(each for each in known if each not in COMPOSED)
    listing = f"{', '.join(OBJECTIVES)}, each alone or after one of {prefixes}; or {others}"
    return unknown_name("problem", name, known, listing=listing)
