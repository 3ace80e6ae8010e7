"""The data of one flow shop."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from hashlib import blake2b
from types import MappingProxyType
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from . import limits
from .errors import InputError
from .integers import Ints, whole_numbers

__all__ = ["Factor", "Instance", "Ints"]

Factor = int | float | str | bool

_DATA = ("processing_times", "due_dates", "earliest_due_dates", "weights", "lines")
_LABELS = ("name", "job_names", "machine_names", "decimals", "factors", "best_known")


class Instance:
    """An immutable flow shop. Two instances are equal when their numbers are, whatever their labels.

    Args:
        processing_times: Whole numbers from 0, one row per job and one column per machine.
        due_dates: One per job. They may be negative.
        earliest_due_dates: One per job: the start of the window that ends at its due date.
        weights: One per job; 1 by default.
        lines: For an assembly shop, the number of columns in each line. The last column is the assembly
            machine, so (2, 3) needs six columns.
        name: What results call this instance.
        job_names: The user's name for each row.
        machine_names: The user's name for each column.
        decimals: The times were multiplied by 10 to this power to make them whole.
        factors: What a ranking can group by, such as a generator's parameters.
        best_known: The best published objective, by problem name.
    """

    processing_times: Ints
    due_dates: Ints | None
    earliest_due_dates: Ints | None
    weights: Ints
    lines: tuple[int, ...] | None
    name: str
    job_names: tuple[str, ...] | None
    machine_names: tuple[str, ...] | None
    decimals: int
    factors: Mapping[str, Factor]
    best_known: Mapping[str, int]
    jobs: int
    machines: int

    def __init__(
        self,
        processing_times: ArrayLike,
        due_dates: ArrayLike | None = None,
        earliest_due_dates: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        lines: Sequence[int] | None = None,
        *,
        name: str = "instance",
        job_names: Sequence[str] | None = None,
        machine_names: Sequence[str] | None = None,
        decimals: int = 0,
        factors: Mapping[str, Factor] | None = None,
        best_known: Mapping[str, int] | None = None,
    ) -> None:
        times = whole_numbers("processing_times", processing_times, 2, 0, limits.PROCESSING_TIME)
        jobs, machines = times.shape
        limits.require_size(jobs, machines)
        if (total := times.sum(dtype=np.float64)) > limits.HORIZON:
            raise InputError(f"processing_times add up to {total:,.0f}; the limit is {limits.HORIZON:,}.")
        due, earliest = _dates(due_dates, earliest_due_dates, jobs)
        if weights is None:
            weights = np.ones(jobs, dtype=np.int64)
        vars(self).update(
            processing_times=times,
            due_dates=due,
            earliest_due_dates=earliest,
            weights=_per_job("weights", weights, jobs, 0, limits.WEIGHT),
            lines=_lines(lines, machines),
            name=str(name),
            job_names=_names("job_names", job_names, jobs),
            machine_names=_names("machine_names", machine_names, machines),
            decimals=decimals,
            factors=MappingProxyType(dict(factors or {})),
            best_known=MappingProxyType(dict(best_known or {})),
            jobs=jobs,
            machines=machines,
        )

    @cached_property
    def id(self) -> str:
        """A hash of the numbers, the same on every platform and in every release."""
        digest = blake2b(digest_size=16)
        for field in _DATA:
            if (values := getattr(self, field)) is not None:
                array = np.asarray(values, dtype="<i8")
                digest.update(f"{field}{array.shape}".encode())
                digest.update(array.tobytes())
        return digest.hexdigest()

    def replace(self, **changes: Any) -> "Instance":
        """A copy with some of the constructor's arguments changed."""
        if changes.keys() <= {"name", "factors"}:  # as every generated instance does: nothing to check again
            copy = object.__new__(Instance)
            name, factors = changes.get("name", self.name), changes.get("factors", self.factors)
            vars(copy).update(vars(self), name=str(name), factors=MappingProxyType(dict(factors or {})))
            return copy
        return Instance(**self._arguments() | changes)

    def _arguments(self) -> dict[str, Any]:
        arguments = {field: getattr(self, field) for field in _DATA + _LABELS}
        return arguments | {"factors": dict(self.factors), "best_known": dict(self.best_known)}

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (self._arguments(),)

    def __setattr__(self, field: str, value: object) -> NoReturn:
        raise AttributeError(f"An Instance is immutable: use instance.replace({field}=...).")

    def __delattr__(self, field: str) -> NoReturn:
        raise AttributeError("An Instance is immutable.")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self.id == other.id

    def __hash__(self) -> int:
        return hash(self.id)

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {self.jobs} jobs × {self.machines} machines>"


def _rebuild(arguments: dict[str, Any]) -> Instance:
    return Instance(**arguments)


def _per_job(name: str, values: ArrayLike, jobs: int, low: int, high: int) -> Ints:
    array = whole_numbers(name, values, 1, low, high)
    if len(array) != jobs:
        raise InputError(f"{name} has {len(array)} values, but there are {jobs} jobs.")
    return array


def _dates(due: ArrayLike | None, earliest: ArrayLike | None, jobs: int) -> tuple[Ints | None, Ints | None]:
    if due is None:
        if earliest is not None:
            raise InputError("earliest_due_dates need due_dates, which end the windows.")
        return None, None
    ends = _per_job("due_dates", due, jobs, -limits.HORIZON, limits.HORIZON)
    if earliest is None:
        return ends, None
    starts = _per_job("earliest_due_dates", earliest, jobs, -limits.HORIZON, limits.HORIZON)
    if (starts > ends).any():
        job = int(np.argmax(starts > ends))
        raise InputError(f"earliest_due_dates[{job}] is {starts[job]}, after the due date {ends[job]}.")
    return ends, starts


def _lines(lines: Sequence[int] | None, machines: int) -> tuple[int, ...] | None:
    if lines is None:
        return None
    sizes = tuple(whole_numbers("lines", lines, 1, 1, limits.MACHINES).tolist())
    if sum(sizes) + 1 != machines:
        raise InputError(
            f"lines {sizes} and the assembly machine make {sum(sizes) + 1} machines, "
            f"but processing_times has {machines} columns."
        )
    return sizes


def _names(field: str, names: Sequence[str] | None, count: int) -> tuple[str, ...] | None:
    if names is not None and len(names) != count:
        raise InputError(f"{field} has {len(names)} names, but {count} are needed.")
    return None if names is None else tuple(map(str, names))
