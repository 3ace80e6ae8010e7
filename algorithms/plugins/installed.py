"""Finding algorithms and problems by name: built in, in a user's file, or an entry point of another package."""

import os
from importlib.metadata import EntryPoint, entry_points

from ...problems import PROBLEMS, InputError, Problem, canonical, find_problem, unknown_name
from ..registry import Algorithm, find_algorithm, list_algorithms
from .function import FunctionSpec


def find(problem: str | Problem, name: str) -> Algorithm:
    """The built-in algorithm of that name, or else an installed one, or else `file.py:function`."""
    problem = find_problem(problem)
    if ":" in str(name):
        return FunctionSpec.read(name).algorithm(name.rpartition(":")[2])
    try:
        return find_algorithm(problem, name)
    except InputError:
        points = algorithm_points(problem)
    if canonical(name) not in points:
        known = [*list_algorithms(problem), *points]
        raise unknown_name("algorithm", name, known, f"for {problem.name}")
    return point_source(points[canonical(name)]).algorithm(canonical(name))


def available(problem: str | Problem) -> list[str]:
    """The name of every algorithm for a problem: the built-in ones, and then those of other packages."""
    return list(dict.fromkeys([*list_algorithms(problem), *algorithm_points(find_problem(problem))]))


def load_problem(name: str | Problem, base_dir: str | os.PathLike[str] = ".") -> Problem:
    """The problem that is built in, installed, or named like `file.py:BLOCKING`."""
    if (spec := problem_source(name, base_dir)) is None:
        return find_problem(name)
    return loaded_problem(spec)


def problem_source(name: str | Problem, base_dir: str | os.PathLike[str] = ".") -> FunctionSpec | None:
    """Where a user's problem is defined; None for a built-in one, or an object."""
    if isinstance(name, Problem) or canonical(name) in PROBLEMS:
        return None
    if ":" in str(name):
        return FunctionSpec.read(name, base_dir)
    if canonical(name) not in (points := problem_points()):
        raise unknown_name("problem", name, [*PROBLEMS, *points])
    return point_source(points[canonical(name)])


def loaded_problem(spec: FunctionSpec) -> Problem:
    if not isinstance(problem := spec.load(), Problem):
        raise InputError(
            f"{spec.reference} must be a shopbench.Problem, but is of type {type(problem).__name__}."
        )
    return problem


def problem_points() -> dict[str, EntryPoint]:
    return {canonical(point.name): point for point in entry_points(group="shopbench.problems")}


def algorithm_points(problem: Problem) -> dict[str, EntryPoint]:
    """An entry point named `mine` serves every problem, and one named `makespan.mine` only that one."""
    points = {}
    for point in sorted(entry_points(group="shopbench.algorithms"), key=lambda each: "." in each.name):
        scope, _, name = canonical(point.name).rpartition(".")
        if scope in ("", problem.name):
            points[name] = point
    return points


def point_source(point: EntryPoint) -> FunctionSpec:
    return FunctionSpec.installed(point.module, point.attr or "", point.dist.version if point.dist else "")
