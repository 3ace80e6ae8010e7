"""The checker's test for each shop rule and each constraint. None trusts the timing rule that made the schedule."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InvalidSolutionError
from ..instance import Instance, Ints
from .timing import line_ends


class Operations(NamedTuple):
    """A schedule. Each table is positions × machines."""

    instance: Instance
    sequence: Ints
    begins: Ints
    ends: Ints
    leaves: Ints  # when the job has left the machine


def operations_of(instance: Instance, sequence: Ints, starts: Ints, holds: bool) -> Operations:
    """`holds` tells whether a job stays on its machine until it starts on the next."""
    begins = starts.take(sequence, axis=0)
    ends = begins + instance.processing_times.take(sequence, axis=0)
    leaves = np.column_stack((begins[:, 1:], ends[:, -1])) if holds else ends
    return Operations(instance, sequence, begins, ends, leaves)


def require_order(schedule: Operations) -> None:
    """A job passes the machines in turn, and a machine takes the jobs in turn, from time 0."""
    instance, ends = schedule.instance, schedule.ends
    allowed = np.zeros(ends.shape, dtype=np.int64)
    allowed[:, 1:] = ends[:, :-1]
    if instance.lines is not None:
        feeders = line_ends(instance)
        allowed[:, [feeder + 1 for feeder in feeders]] = 0
        allowed[:, -1] = ends[:, feeders].max(axis=1)
    np.maximum(allowed[1:], ends[:-1], out=allowed[1:])
    _require_from(schedule, allowed, "the job and the machine are not both free until")


def require_no_wait(schedule: Operations) -> None:
    latest = schedule.begins.copy()
    latest[:, 1:] = schedule.ends[:, :-1]
    _refuse(schedule, schedule.begins > latest, latest, "it may not wait, and left the machine before at")


def require_blocking(schedule: Operations) -> None:
    _require_from(schedule, _vacated(schedule), "the job before it holds the machine until")


def require_no_idle(schedule: Operations) -> None:
    latest = schedule.begins.copy()
    latest[1:] = schedule.ends[:-1]
    _refuse(schedule, schedule.begins > latest, latest, "the machine may not stand idle, and is free at")


def _require_releases(schedule: Operations) -> None:
    releases = schedule.instance.release_dates
    assert releases is not None
    allowed = np.broadcast_to(releases[schedule.sequence, None], schedule.begins.shape)
    _require_from(schedule, allowed, "it is not released until")


def _require_setups(schedule: Operations) -> None:
    setups, sequence = schedule.instance.setup_times, schedule.sequence
    assert setups is not None
    needed = setups[:, np.append(sequence[0], sequence[:-1]), sequence].T
    _require_from(schedule, _vacated(schedule) + needed, "the machine is not set up for it until")


REQUIRE_CONSTRAINT: dict[str, Callable[[Operations], None]] = {
    "release_dates": _require_releases,
    "setup_times": _require_setups,
}


def _vacated(schedule: Operations) -> Ints:
    """When the job before has left each machine."""
    return np.pad(schedule.leaves[:-1], ((1, 0), (0, 0)))


def _require_from(schedule: Operations, allowed: Ints, reason: str) -> None:
    _refuse(schedule, schedule.begins < allowed, allowed, reason)


def _refuse(schedule: Operations, wrong: NDArray[np.bool_], moments: Ints, reason: str) -> None:
    if np.count_nonzero(wrong):
        position, machine = np.argwhere(wrong)[0]
        raise InvalidSolutionError(
            f"Job {schedule.sequence[position]} starts on machine {machine} at "
            f"{schedule.begins[position, machine]}, but {reason} {moments[position, machine]}."
        )
