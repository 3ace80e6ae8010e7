"""Timing rules: when each operation of a sequence starts.

They work a machine at a time with running maxima, on purpose unlike the algorithms' job-by-job recurrences,
so that a mistake in one is not repeated in the other.
"""

from functools import reduce
from itertools import accumulate

import numpy as np

from .instance import Instance, Ints


def line_ends(instance: Instance) -> list[int]:
    """The columns that feed the last machine: the last of each line."""
    if instance.lines is None:
        return [instance.machines - 2] if instance.machines > 1 else []
    return [end - 1 for end in accumulate(instance.lines)]


def earliest_starts(instance: Instance, sequence: Ints, targets: Ints | None = None) -> Ints:
    """Start every operation as early as possible, but complete no job before its target, if there are any."""
    times = instance.processing_times.T.take(sequence, axis=1)
    worked = np.add.accumulate(times, axis=1)
    before = worked - times
    # An operation starts after its machine's earlier work and idle time. A line's first machine never idles.
    idle = np.zeros(times.shape, dtype=np.int64)
    feeders = line_ends(instance)
    for machine in range(1, instance.machines - 1):
        if machine - 1 not in feeders:
            np.maximum.accumulate(
                worked[machine - 1] + idle[machine - 1] - before[machine], out=idle[machine]
            )
    arrivals = [worked[feeder] + idle[feeder] for feeder in feeders] or [before[-1]]
    if targets is not None:
        arrivals.append(targets[sequence] - times[-1])
    np.maximum.accumulate(reduce(np.maximum, arrivals) - before[-1], out=idle[-1])
    return _by_row((before + idle).T, sequence)


def starts_held_to_due_date(instance: Instance, sequence: Ints) -> Ints:
    """Delay the last operation of each early job until it ends on its due date."""
    return earliest_starts(instance, sequence, instance.due_dates)


def starts_held_to_window(instance: Instance, sequence: Ints) -> Ints:
    """Delay the last operation of each early job until it ends as its window opens."""
    return earliest_starts(instance, sequence, instance.earliest_due_dates)


def no_wait_starts(instance: Instance, sequence: Ints) -> Ints:
    """Start each job as early as it can pass every machine without waiting, the first at 0."""
    times = instance.processing_times[sequence]
    leaves = times.cumsum(axis=1)
    enters = leaves - times
    enters[1:] += (leaves[:-1] - enters[1:]).max(axis=1).cumsum()[:, None]
    return _by_row(enters, sequence)


def _by_row(by_position: Ints, sequence: Ints) -> Ints:
    by_row = np.empty(by_position.shape, dtype=np.int64)
    by_row[sequence] = by_position
    return by_row
