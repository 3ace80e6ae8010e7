"""Setups, release dates and weights, which any generator adds to its instances when asked.

Each is drawn from a stream of its own, so it changes neither the generator's numbers nor the other two.
"""

from collections.abc import Mapping
from fractions import Fraction
from typing import Annotated, Any

import numpy as np
from annotated_types import Interval

from ..problems import Instance, Ints, limits
from ..problems.parameters import Parameters
from .due_dates import makespan_bound
from .stream import Stream

# What each parameter is called in an instance's name.
TAGS = {"longest_setup": "setups", "release_range": "releases", "largest_weight": "weights"}


def extend(
    instance: Instance,
    key: str,
    longest_setup: Annotated[int, Interval(ge=0, le=limits.PROCESSING_TIME)] | None = None,
    release_range: Annotated[float, Interval(ge=0, le=1000)] | None = None,
    largest_weight: Annotated[int, Interval(ge=1, le=limits.WEIGHT)] | None = None,
) -> Instance:
    """What is asked for replaces any that the instance has.

    Args:
        key: Of the stream that the instance was drawn from.
        longest_setup: Setups run from 1 to this, with none before the first job, as in Ruiz's sets. 0 gives none.
        release_range: Release dates run from 0 to this share of Taillard's makespan bound. 0 gives none.
        largest_weight: Weights run from 1 to this.
    """
    changes: dict[str, Ints | None] = {}
    if longest_setup is not None:
        changes["setup_times"] = _setups(Stream(f"{key} setups"), instance, longest_setup)
    if release_range is not None:
        latest = round(makespan_bound(instance.processing_times) * Fraction(release_range))
        releases = Stream(f"{key} releases").integers(0, latest, instance.jobs)
        changes["release_dates"] = releases if release_range else None
    if largest_weight is not None:
        changes["weights"] = Stream(f"{key} weights").integers(1, largest_weight, instance.jobs)
    return instance.replace(**changes)


ADDITIONS = Parameters(extend, supplied=["key"])


def tags(added: Mapping[str, Any]) -> list[str]:
    """The parts of an instance's name, such as setups49."""
    return [f"{TAGS[name]}{value}" for name, value in added.items()]


def _setups(stream: Stream, instance: Instance, longest: int) -> Ints | None:
    if not longest:
        return None
    jobs = instance.jobs
    limits.require_setups(jobs, instance.machines)
    setups = np.empty((instance.machines, jobs, jobs), dtype=np.int64)
    for matrix in setups:
        matrix[:] = stream.integers(1, longest, (jobs, jobs))
        np.fill_diagonal(matrix, 0)
    return setups
