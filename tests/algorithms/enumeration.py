"""Brute force for the sums over completion times, on all sequences at once, for thousands of cases."""

from functools import cache
from itertools import permutations

import numpy as np


@cache
def all_sequences(jobs):
    return np.array(list(permutations(range(jobs))))


def all_completions(problem, instance):
    """Sequences × positions, in the order of `all_sequences`."""
    sequences = all_sequences(instance.jobs)
    free, completions = np.zeros((instance.machines, len(sequences)), int), []
    for jobs in sequences.T:
        times, clock = instance.processing_times[jobs].T, 0
        if problem.startswith("no-wait"):
            clock = (free - times.cumsum(axis=0) + times).max(axis=0)
        for machine, time in enumerate(times):
            clock = free[machine] = np.maximum(clock, free[machine]) + time
        completions.append(clock)
    return np.array(completions).T


def all_objectives(problem, instance):
    dates = 0 if problem == "flowtime" else instance.due_dates[all_sequences(instance.jobs)]
    lateness = all_completions(problem, instance) - dates
    return (np.maximum(lateness, 0) if problem == "tardiness" else np.abs(lateness)).sum(axis=1)


def optimum(problem, instance):
    return int(all_objectives(problem, instance).min())
