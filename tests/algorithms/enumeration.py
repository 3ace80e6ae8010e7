"""Brute force for the composed problems, on all sequences at once, for thousands of cases."""

from functools import cache
from itertools import pairwise, permutations

import numpy as np


@cache
def all_sequences(jobs):
    return np.array(list(permutations(range(jobs))))


def all_completions(problem, instance):
    """Sequences × positions, in the order of `all_sequences`."""
    sequences = all_sequences(instance.jobs)
    releases = np.zeros(instance.jobs, int) if instance.release_dates is None else instance.release_dates
    if problem.startswith("no-idle"):
        ends = releases[sequences]
        for times in instance.processing_times.T[:, sequences]:
            worked = times.cumsum(axis=1)
            ends = worked + (ends + times - worked).max(axis=1, keepdims=True)
        return ends
    free, completions = np.zeros((instance.machines, len(sequences)), int), []
    for before, jobs in pairwise([sequences[:, 0], *sequences.T]):
        times, clock = instance.processing_times[jobs].T, releases[jobs]
        if instance.setup_times is not None:
            free += instance.setup_times[:, before, jobs]
        if problem.startswith("no-wait"):
            clock = np.maximum(clock, (free - times.cumsum(axis=0) + times).max(axis=0))
        for machine, time in enumerate(times):
            clock = free[machine] = np.maximum(clock, free[machine]) + time
        if problem.startswith("blocking"):
            free[:-1] = (free - times)[1:]
        completions.append(clock)
    return np.array(completions).T


def all_objectives(problem, instance, completions=None):
    sequences = all_sequences(instance.jobs)
    costs = all_completions(problem, instance) if completions is None else completions
    if problem.endswith("makespan"):
        return costs[:, -1]
    if problem.endswith("tardiness"):
        lateness = costs - instance.due_dates[sequences]
        costs = np.abs(lateness) if "earliness" in problem else np.maximum(lateness, 0)
    return (costs * instance.weights[sequences] if "weighted" in problem else costs).sum(axis=1)


def optimum(problem, instance):
    return int(all_objectives(problem, instance).min())
