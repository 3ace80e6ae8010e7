"""What the driver sends to a worker, and what comes back."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Self, cast

import numpy as np
from numpy.typing import NDArray

from ...problems import PROBLEMS, Problem
from ..families import Family
from ..variants import Variant

if TYPE_CHECKING:
    import pyarrow as pa

    from ...algorithms.plugins import FunctionSpec

# A worker starts nothing new after this long, and the driver shares out the rest.
SLICE_SECONDS = 6.0
# Finished rows wait this long at most on a worker.
REPORT_SECONDS = 0.5
# A private cluster has a HOME of its own, and leaves the user's in this variable.
REAL_HOME = "SHOPBENCH_REAL_HOME"


@dataclass(frozen=True)
class Setup:
    """What all the work of a campaign shares. It goes to each worker once."""

    campaign_id: str
    problem_name: str
    problem_code: "FunctionSpec | None"
    variants: tuple[Variant, ...]

    def problem(self) -> Problem:
        if self.problem_code:
            return cast(Problem, self.problem_code.load())
        if self.problem_name in PROBLEMS:
            return PROBLEMS[self.problem_name]
        from ...algorithms.plugins import load_problem  # imports numba, which only a runner needs

        return load_problem(self.problem_name)


@dataclass(frozen=True)
class Work:
    """Items that one worker does in order, each a row of whole numbers that starts with its family."""

    families: Mapping[int, Family]
    items: NDArray[np.int64]
    cpus: int = 1

    def __len__(self) -> int:
        return len(self.items)

    def first(self) -> Self:
        return self._with(self.items[:1])

    def after(self, done: int) -> Self:
        return self._with(self.items[done:])

    def split(self, parts: int) -> Iterator[Self]:
        return map(self._with, np.array_split(self.items, min(parts, len(self))))

    def _with(self, items: NDArray[np.int64]) -> Self:
        return replace(self, families=families_used(self.families, items), items=items)


class Parcel(Work):
    """Instances to make. An item is (family, index)."""


class Batch(Work):
    """Runs to do. An item is (family, index, fingerprint of the instance, variant, seed, size class)."""


VARIANT, SEED, SIZE_CLASS = 3, 4, 5
FINGERPRINT_DIGITS = 8


@dataclass(frozen=True)
class Chunk:
    """The store's rows for the next items of some work, and the row of the environment that made them."""

    rows: "pa.Table"
    environment: Mapping[str, str | None] = field(default_factory=dict)


def families_used(
    families: Mapping[int, Family] | Sequence[Family], items: NDArray[np.int64]
) -> dict[int, Family]:
    return {number: families[number] for number in np.unique(items[:, 0]).tolist()}
