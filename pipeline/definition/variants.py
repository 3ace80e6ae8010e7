"""A variant: an algorithm with its parameters and budget fixed, which is one line of a ranking."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ...algorithms.timing import HANG_FACTOR

if TYPE_CHECKING:
    from ...algorithms.plugins import CommandSpec, FunctionSpec

DEFAULT_TIMEOUT = 3600.0


@dataclass(frozen=True, kw_only=True)
class Variant:
    """What a worker needs to run it.

    Attributes:
        id: A hash of all that its results depend on, and not of its label.
        code: The user's function or program; None for an algorithm that is found by `name`.
        given: The parameters as the campaign states them.
        parameters: All the parameters, as JSON.
        clock: What its time limit counts: "wall" or "cpu".
        timeout: Wall seconds after which a run is killed, if the campaign says.
        memory_limit: In MB, if the campaign says.
    """

    id: str
    label: str
    name: str
    version: str
    code: "FunctionSpec | CommandSpec | None"
    given: Mapping[str, Any]
    parameters: str
    time_limit: float | None
    ms_per_operation: float | None
    iterations: int | None
    clock: str
    seeds: range
    cpus: int
    timeout: float | None
    memory_limit: float | None

    def seconds(self, operations: int) -> float | None:
        """The time limit on an instance with so many operations."""
        if self.ms_per_operation is None:
            return self.time_limit
        return self.ms_per_operation * operations / 1000

    def patience(self, operations: int) -> tuple[float, float]:
        """Wall and CPU seconds until a run is killed. Past a time limit it has some to return and be checked."""
        limit = self.seconds(operations)
        if self.timeout is not None or limit is None:
            return self.timeout or DEFAULT_TIMEOUT, math.inf
        seconds = 1.1 * limit + 2 + 1e-6 * operations
        if self.clock == "wall":
            return seconds, math.inf
        return HANG_FACTOR * seconds, seconds + 2 * (self.cpus - 1)
