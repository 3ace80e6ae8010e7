"""One run: call an algorithm, time it, and check its answer."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from ..problems import Instance, InvalidSolutionError, Problem, Result, Solution, Status, check
from .kernels.budget import Budget, elapsed, new_budget, record, trace
from .registry import Algorithm, UnsupportedError
from .stopwatch import Stopwatch


class RunFailedError(Exception):
    """Raised by an algorithm that knows how its run failed, as one that wraps an executable does."""

    def __init__(self, status: Status, message: str) -> None:
        super().__init__(message)
        self.status = status


@dataclass(frozen=True, slots=True)
class Settings:
    """What a run is given besides its instance. `parameters` are already resolved."""

    parameters: Mapping[str, Any] = field(default_factory=dict)
    seed: int = 0
    time_limit: float | None = None
    iterations: int | None = None
    cpus: int = 1
    clock: str = "wall"  # what `time_limit` counts: "wall" or "cpu"


class Run:
    """An algorithm set up on an instance that the problem accepts. Another thread may stop its `budget`."""

    def __init__(
        self, problem: Problem, instance: Instance, algorithm: Algorithm, settings: Settings
    ) -> None:
        self.problem, self.instance, self.algorithm, self.settings = problem, instance, algorithm, settings
        unlimited = settings.time_limit is None and settings.iterations is None
        self.time_limit = algorithm.time_limit if unlimited else settings.time_limit
        self.budget: Budget = new_budget(self.time_limit, settings.iterations, problem.maximise)
        self.stopwatch = Stopwatch(self.budget)

    def execute(self) -> Result:
        """Run and check. An exception that names no status is the caller's to handle."""
        try:
            with self.stopwatch:
                supplied = {name: self._supply(name) for name in self.algorithm.parameters.asked}
                answer = self.algorithm.function(self.instance, **supplied, **self.settings.parameters)
            return self._checked(answer if isinstance(answer, Solution) else Solution(answer))
        except UnsupportedError as error:
            return self.ended(Status.UNSUPPORTED, message=str(error))
        except InvalidSolutionError as error:
            return self.ended(Status.INVALID, message=str(error))
        except RunFailedError as error:
            return self.ended(error.status, message=str(error))

    def ended(self, status: Status, **fields: Any) -> Result:
        """A result with this run's times."""
        watch = self.stopwatch
        return Result(status, cpu_seconds=watch.cpu_seconds, wall_seconds=watch.wall_seconds, **fields)

    def _supply(self, name: str) -> Problem | Budget | float | Callable[[int], None] | None:
        match name:
            case "problem" | "budget" | "time_limit":
                return getattr(self, name)  # type: ignore[no-any-return]
            case "deadline":
                left = self.budget.seconds - elapsed(self.budget)
                return time.monotonic() + left
            case "report":
                return partial(_report, self.budget)
        return getattr(self.settings, name)  # type: ignore[no-any-return]

    def _checked(self, solution: Solution) -> Result:
        if solution.sequence is None:
            return self.ended(Status.NO_SOLUTION, message="The algorithm returned no sequence.")
        schedule = check(self.problem, self.instance, solution)
        return self.ended(
            Status.OPTIMAL if solution.bound == schedule.objective else Status.FEASIBLE,
            objective=schedule.objective,
            bound=None if solution.bound is None else int(solution.bound),
            sequence=schedule.sequence.tolist(),
            starts=schedule.starts,
            completions=None if solution.completions is None else schedule.completions.tolist(),
            trace=trace(self.budget),
        )


def _report(budget: Budget, objective: int) -> None:
    record(budget, int(objective))
