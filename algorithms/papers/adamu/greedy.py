"""Section 5: algorithms F1 and F2, which differ only in the jobs that step 5 may replace.

As in the paper, a job starts on the first machine no sooner than its window's opening less all its processing,
so it is never early. Unlike the paper's recurrence, ours also waits for the later machines to be free.
"""

from typing import NamedTuple

import numpy as np

from ....problems import Instance, Ints, Solution
from ...kernels.compiler import leaf
from ...kernels.sequences import remove
from ...registry import algorithm

_BATCH = 256  # jobs per call of the kernel, so that Ctrl-C gets its turn


@algorithm("f1", "due-window")
def f1(instance: Instance, *, weighted: bool | None = None) -> Solution:
    """Take jobs as their windows open; a late one replaces a lighter one, or one longer on machine 1.

    Args:
        weighted: Which of the paper's two variants. By default, weighted if the weights differ.
    """
    weighted = _has_weights(instance) if weighted is None else weighted
    return _greedy(instance, weighted, instance.weights if weighted else -instance.processing_times[:, 0])


@algorithm("f2", "due-window")
def f2(instance: Instance, *, weighted: bool | None = None) -> Solution:
    """Take jobs as their windows open; a late one replaces one with less weight per unit of processing.

    Args:
        weighted: Which of the paper's two variants. By default, weighted if the weights differ.
    """
    weighted = _has_weights(instance) if weighted is None else weighted
    return _greedy(instance, weighted, _worth(instance, weighted, instance.processing_times.sum(axis=1)))


def _has_weights(instance: Instance) -> bool:
    return bool(instance.weights.min() < instance.weights.max())


def _worth(instance: Instance, weighted: bool, times: Ints) -> Ints:
    """Numbers in the exact order of weight / time, or of falling time. Only weight / 0 is infinite."""
    if not weighted:
        return -times
    weights = instance.weights.astype(object)
    ratios = (weights << 128) // np.maximum(times, 1).astype(object)
    ratios[(times == 0) & (instance.weights > 0)] = 1 << 256
    return np.unique(ratios, return_inverse=True)[1]


class _Pass(NamedTuple):
    times: Ints
    releases: Ints
    due_dates: Ints
    worth: Ints  # a late job may replace only one of less worth
    kept: Ints  # the paper's T, in sequence
    heads: Ints  # by the number of kept jobs before: when each machine is free
    latest: Ints


def _greedy(instance: Instance, weighted: bool, worth: Ints) -> Solution:
    times, opens, due_dates = instance.processing_times, instance.earliest_due_dates, instance.due_dates
    assert opens is not None and due_dates is not None
    jobs, machines = times.shape
    order = np.lexsort((-_worth(instance, weighted, times[:, 0]), opens))
    sequence, heads = np.empty(jobs, np.int64), np.zeros((jobs + 1, machines), np.int64)
    latest = np.empty(machines, np.int64)
    state = _Pass(times, opens - times.sum(axis=1), due_dates, worth.copy(), sequence, heads, latest)
    count = 0
    for first in range(0, jobs, _BATCH):
        count = _offer(state, count, order[first : first + _BATCH])
    sequence[count:] = order[~np.isin(order, sequence[:count])]
    _time(state, count, jobs)
    completions = np.empty(jobs, np.int64)
    completions[sequence] = heads[1:, -1]
    return Solution(sequence, int(instance.weights[completions > due_dates].sum()), completions=completions)


@leaf
def _offer(state: _Pass, count: int, jobs: Ints) -> int:
    """Steps 4 and 5 for these jobs, with `count` kept so far; return the new count."""
    for job in jobs:
        state.kept[count] = job
        _time(state, count, count + 1)
        if state.heads[count + 1, -1] <= state.due_dates[job]:
            count += 1
            continue
        position = _first_replaceable(state, count)
        if position < count:
            remove(state.kept, count + 1, position)
            _time(state, position, count)
    return count


@leaf
def _time(state: _Pass, first: int, stop: int) -> None:
    for position in range(first, stop):
        job = state.kept[position]
        end = state.releases[job]
        for machine in range(state.times.shape[1]):
            end = max(end, state.heads[position, machine]) + state.times[job, machine]
            state.heads[position + 1, machine] = end


@leaf
def _first_replaceable(state: _Pass, last: int) -> int:
    """The first position whose job is worth less than the late one at `last` and whose removal saves it.

    One backward pass of latest starts tries every removal, in O(jobs × machines). A removal delays nothing,
    so the other kept jobs stay on time. `last` itself means that there is no such position.
    """
    latest, late, found = state.latest, state.kept[last], last
    for machine in range(len(latest)):
        latest[machine] = state.due_dates[late]
    for position in range(last, 0, -1):
        job, start, fits = state.kept[position], state.due_dates[late], True
        for machine in range(len(latest) - 1, -1, -1):
            start = latest[machine] = min(start, latest[machine]) - state.times[job, machine]
            fits &= state.heads[position - 1, machine] <= start
        if start < max(state.releases[job], 0):
            break
        if fits and state.worth[state.kept[position - 1]] < state.worth[late]:
            found = position - 1
    return found
