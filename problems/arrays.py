"""An instance as a user's numba function can take it."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from .fields import FIELDS
from .instance import Instance, Ints

Value = TypeVar("Value")


class InstanceArrays(NamedTuple):
    """An array that the instance lacks is empty. A new field goes last, so that no index changes."""

    processing_times: Ints
    due_dates: Ints
    earliest_due_dates: Ints
    weights: Ints
    lines: Ints
    jobs: int
    machines: int
    release_dates: Ints
    setup_times: Ints


def arrays_of(instance: Instance) -> InstanceArrays:
    """All read-only, so that one compilation serves every instance."""
    arrays: dict[str, Any] = {}
    for name, field in FIELDS.items():
        values = getattr(instance, name)
        arrays[name] = (
            np.empty((0,) * len(field.axes), np.int64) if values is None else np.asarray(values, np.int64)
        )
        arrays[name].flags.writeable = False
    return InstanceArrays(jobs=instance.jobs, machines=instance.machines, **arrays)


def is_compiled(function: object) -> bool:
    """Whether numba compiles it to machine code, which this finds out without importing numba."""
    options = getattr(function, "targetoptions", None)
    return isinstance(options, dict) and not options.get("forceobj")


def applied(function: Callable[[Any, Ints], Value], instance: Instance, values: Ints) -> Value:
    """Call a problem's timing rule or objective, plain or compiled."""
    return function(arrays_of(instance) if is_compiled(function) else instance, values)
