"""For due-window: a bound from one machine at a time.

A job must leave a machine by its due date less its later operations. On one machine, the least weight that must
then be late comes from Lawler and Moore's (1969) recursion. All machines take the jobs in one order, so any sum
of machines is such a machine too, and one on which no job is short by luck.
"""

from typing import NamedTuple

import numpy as np

from ....problems import Ints
from ...generic_search.moves import NO_LIMIT
from ...kernels.budget import Budget, out_of_time
from ...kernels.compiler import leaf
from ..shop import WindowShop

_LEVELS = 256  # of late weight in the recursion; more are rounded down to so many


class Machines(NamedTuple):
    """By machine, real or summed. `jobs`, `times` and `deadlines` are then by rising deadline."""

    spans: Ints  # the first real machine of the sum, and the one after its last
    jobs: Ints
    times: Ints
    deadlines: Ints
    turns: Ints  # the machines, those first that last cut off a node
    ends: Ints  # scratch: by late weight, the earliest end of the jobs on time


def new_machines(shop: WindowShop) -> Machines:
    count = shop.times.shape[1]
    sums = [(0, count), (0, count // 2), (count // 2, count), (count // 4, count - count // 4)]
    spans = np.array(list(dict.fromkeys([*sums, *((machine, machine + 1) for machine in range(count))])))
    spans = spans[spans[:, 0] < spans[:, 1]]
    through = shop.times.cumsum(axis=1)
    leaves = shop.closes[:, None] - (through[:, -1:] - through)
    times, deadlines = (
        np.array([each[:, first:stop].sum(axis=1) for first, stop in spans]) for each in (shop.times, leaves)
    )
    jobs = np.argsort(deadlines, axis=1, kind="stable")
    times, deadlines = (np.take_along_axis(each, jobs, axis=1) for each in (times, deadlines))
    return Machines(spans, jobs, times, deadlines, np.arange(len(spans)), np.empty(_LEVELS + 1, np.int64))


@leaf
def must_lose(machines: Machines, stakes: Ints, starts: Ints, limit: int, budget: Budget) -> int:
    """Weight that must be late if the machines start then; `limit` if it is as much or more.

    `stakes` holds the weights of the jobs still to be decided, and 0 for the others.
    """
    shift = most = 0
    while (limit - 1) >> shift >= _LEVELS:
        shift += 1
    levels = ((limit - 1) >> shift) + 1
    for turn in range(len(machines.turns)):
        machine, start = machines.turns[turn], 0
        for real in range(machines.spans[machine, 0], machines.spans[machine, 1]):
            start += starts[real]
        lost = _least_late(machines, machine, stakes, start, shift, levels)
        if lost == levels:
            machines.turns[turn], machines.turns[turn // 2] = machines.turns[turn // 2], machine
            return limit
        most = max(most, lost << shift)
        if len(stakes) > 64 and out_of_time(budget):
            break
    return most


@leaf
def _least_late(machines: Machines, machine: int, stakes: Ints, start: int, shift: int, levels: int) -> int:
    ends, low, high = machines.ends, 0, 0  # `ends` is valid from low to high, and level beyond
    ends[0] = start
    for index in range(machines.jobs.shape[1]):
        weight = stakes[machines.jobs[machine, index]] >> shift
        if weight == 0:
            continue
        time, deadline = machines.times[machine, index], machines.deadlines[machine, index]
        top = min(high + weight, levels - 1)
        for level in range(high + 1, top + 1):
            ends[level] = ends[high]
        high = top
        for level in range(high, low - 1, -1):
            end = ends[np.uint64(level)] + time
            dropped = ends[np.uint64(level - weight)] if level - weight >= low else NO_LIMIT
            ends[np.uint64(level)] = min(end if end <= deadline else NO_LIMIT, dropped)
        while ends[low] == NO_LIMIT:
            low += 1
            if low > high:
                return levels
    return low
