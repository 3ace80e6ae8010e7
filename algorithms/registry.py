"""Declaring an algorithm, and finding one by problem and name."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from pkgutil import iter_modules
from typing import Any, TypeVar

from ..problems import Problem, canonical, find_problem, unknown_name
from ..problems.parameters import Parameters

Function = TypeVar("Function", bound=Callable[..., Any])

# Arguments that a run fills in for any function that names them. See `execution.py`.
SUPPLIED = ("problem", "seed", "budget", "cpus", "time_limit", "iterations", "deadline", "report")

_PACKAGES = {
    "jit-count": ("counts", "papers.fuchigami"),
    "due-window": ("counts", "papers.adamu"),
    "earliness-tardiness": ("sums", "papers.fernandez_viagas"),
    "no-wait-earliness-tardiness": ("no_wait", "papers.schaller"),
    "assembly": ("makespans", "papers.guimaraes"),
    "makespan": ("makespans",),
    "tardiness": ("sums",),
    "flowtime": ("sums",),
}


class UnsupportedError(Exception):
    """Raised by an algorithm that does not apply to an instance. The run's status is `unsupported`."""


@dataclass(frozen=True)
class Algorithm:
    """A function from an instance to a `Solution` or a bare sequence.

    Attributes:
        version: Part of every run's identity. Change it when the results change, and stores rerun it.
        time_limit: Seconds, for a run that is given no budget.
        from_user: Whether it is a user's function, which may start processes and watch other clocks than ours.
    """

    name: str
    function: Callable[..., Any]
    version: str = "1"
    time_limit: float | None = None
    from_user: bool = False

    @cached_property
    def parameters(self) -> Parameters:
        return Parameters(self.function, SUPPLIED)

    @property
    def randomised(self) -> bool:
        """Whether its result depends on the seed."""
        return "seed" in self.parameters.asked

    @property
    def budgeted(self) -> bool:
        """Whether it watches a time or iteration budget."""
        return not self.parameters.asked.isdisjoint({"budget", "time_limit", "iterations", "deadline"})

    @property
    def summary(self) -> str:
        return (self.function.__doc__ or "").strip().partition("\n")[0]


_registered: dict[str, dict[str, Algorithm]] = {problem: {} for problem in _PACKAGES}


def algorithm(
    name: str, *problems: str, version: str = "1", time_limit: float | None = None
) -> Callable[[Function], Function]:
    """Register a built-in algorithm. Its module only has to lie in one of its problems' packages."""

    def register(function: Function) -> Function:
        for problem in problems:
            _registered[problem][name] = Algorithm(name, function, version, time_limit)
        return function

    return register


def find_algorithm(problem: str | Problem, name: str) -> Algorithm:
    """The algorithm of that name, importing no more modules than it takes to find it."""
    problem, wanted = find_problem(problem), canonical(name)
    known = _registered.get(problem.name, {})
    if wanted not in known:
        for module in _modules(problem, wanted):
            import_module(module)
            if wanted in known:
                break
        else:
            raise unknown_name("algorithm", name, list_algorithms(problem), f"for {problem.name}")
    return known[wanted]


def list_algorithms(problem: str | Problem) -> dict[str, Algorithm]:
    """Every algorithm for a problem, by name, with h2 before h10."""
    problem = find_problem(problem)
    for module in _modules(problem):
        import_module(module)
    known = _registered.get(problem.name, {})
    order = sorted(known, key=lambda name: re.sub(r"\d+", lambda digits: digits[0].zfill(9), name))
    return {name: known[name] for name in order}


def _modules(problem: Problem, wanted: str = "") -> Iterator[str]:
    """The modules that may register for a problem: any named `wanted` first, the slow OR-Tools ones last."""
    found = []
    for package in _PACKAGES.get(problem.name, ()):
        home = import_module(f".{package}", __package__)
        for module in iter_modules(home.__path__):
            name = canonical(module.name)
            slow = name.startswith(("cp-sat", "mip"))
            found.append((name != wanted, slow, not package.startswith("papers"), home.__name__, module.name))
    return (f"{package}.{module}" for *_, package, module in sorted(found))
