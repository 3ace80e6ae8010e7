"""Timing a run without its compilation.

numba holds one lock whenever it compiles or loads a kernel, ours or a user's. While it does, the stopwatch
stands still and so does the run's budget.
"""

import time
from collections.abc import Callable
from typing import Any, Self

import numpy.ma  # noqa: F401 (numba would import it on its first array, inside some run's time)
from numba.core import entrypoints, event

from .kernels.budget import Budget
from .kernels.clock import ORIGIN

# Each is told True when a run starts to compile and False when it goes on, so that a limit that is enforced
# from outside can wait too.
compilation_observers: list[Callable[[bool], None]] = []


class Stopwatch:
    """A context manager that leaves `cpu_seconds` and `wall_seconds`, also after an exception."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._depth = 0
        self._substitute: tuple[float, float] | None = None
        self.cpu_seconds = self.wall_seconds = 0.0

    def __enter__(self) -> Self:
        _running.append(self)
        self._cpu, self._wall = time.process_time(), time.perf_counter()
        self._budget.clock[ORIGIN] = time.clock_gettime(time.CLOCK_MONOTONIC)
        return self

    def __exit__(self, *_: object) -> None:
        self._lap()
        _running.remove(self)
        if self._substitute is not None:
            self.cpu_seconds, self.wall_seconds = self._substitute

    def pause(self) -> None:
        self._depth += 1
        if self._depth == 1:
            self._lap()
            for observer in compilation_observers:
                observer(True)

    def resume(self) -> None:
        if self._depth == 1:
            for observer in compilation_observers:
                observer(False)
            self._cpu, paused, self._wall = time.process_time(), self._wall, time.perf_counter()
            self._budget.clock[ORIGIN] += self._wall - paused
        self._depth = max(self._depth - 1, 0)

    def _lap(self) -> None:
        wall = time.perf_counter()
        self.wall_seconds += wall - self._wall
        self.cpu_seconds += time.process_time() - self._cpu
        self._wall = wall


_running: list[Stopwatch] = []


def substitute_times(budget: Budget, cpu_seconds: float, wall_seconds: float) -> None:
    """Record another process's times, in place of this one's, for the run that has this budget."""
    for stopwatch in _running:
        if stopwatch._budget is budget:
            stopwatch._substitute = cpu_seconds, wall_seconds


class _CompilerListener(event.Listener):  # type: ignore[misc]
    def on_start(self, _: Any) -> None:
        for stopwatch in _running:
            stopwatch.pause()

    def on_end(self, _: Any) -> None:
        for stopwatch in _running:
            stopwatch.resume()


entrypoints.init_all()  # numba would do this on its first call, outside its lock
event.register("numba:compiler_lock", _CompilerListener())
