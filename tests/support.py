"""Plain twins of the problem definitions, brute force, and awkward small instances."""

import random
import subprocess
import sys
from itertools import permutations
from pathlib import Path

import pytest

from shopbench import Instance

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the public benchmark files are not here")


def shopbench(*arguments, **options):
    """Run the installed command."""
    command = [Path(sys.executable).with_name("shopbench"), *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=600, **options)


def plain_completions(problem, instance, sequence):
    """The completion time at each position of a sequence, which may be partial."""
    times = instance.processing_times.tolist()
    lines = instance.lines or (instance.machines - 1,)
    target = {"jit-count": instance.due_dates, "due-window": instance.earliest_due_dates}.get(problem)
    free, completions = [0] * instance.machines, []
    for job in sequence:
        row, start = times[job], 0
        if problem.startswith("no-wait"):
            start = max(free[machine] - sum(row[:machine]) for machine in range(instance.machines))
        machine = arrival = 0
        for size in lines:
            clock = start
            for _ in range(size):
                clock = free[machine] = max(clock, free[machine]) + row[machine]
                machine += 1
            arrival = max(arrival, clock)
        free[-1] = max(arrival, free[-1]) + row[-1]
        if target is not None:
            free[-1] = max(free[-1], int(target[job]))
        completions.append(free[-1])
    return completions


def plain_objective(problem, instance, sequence):
    """The objective of a sequence, which may be partial."""
    ends = plain_completions(problem, instance, sequence)
    if problem in ("makespan", "assembly"):
        return max(ends, default=0)
    if problem == "flowtime":
        return sum(ends)
    due, weights = instance.due_dates.tolist(), instance.weights.tolist()
    pairs = list(zip(sequence, ends, strict=True))
    if problem == "jit-count":
        return sum(weights[job] for job, end in pairs if end == due[job])
    if problem == "due-window":
        return sum(weights[job] for job, end in pairs if end > due[job])
    if problem == "tardiness":
        return sum(max(end - due[job], 0) for job, end in pairs)
    return sum(abs(end - due[job]) for job, end in pairs)


def brute_force(problem, instance):
    """The optimum. An early job that is left to miss its date could as well go last, so sequences suffice."""
    values = (plain_objective(problem, instance, order) for order in permutations(range(instance.jobs)))
    return max(values) if problem == "jit-count" else min(values)


def random_instance(problem, seed, jobs=None, machines=None, longest=None):
    """A seeded instance that is rich in ties, zero times and dates that no schedule can meet."""
    draw = random.Random(f"{problem} {seed}")
    jobs = jobs or draw.randint(1, 6)
    machines = machines or draw.randint(2 if problem == "assembly" else 1, 5)
    longest = longest or draw.choice([1, 3, 9, 99])
    zeros = draw.choice([0, 0, 0.3])
    times = [
        [(draw.random() >= zeros) * draw.randint(1, longest) for _ in range(machines)] for _ in range(jobs)
    ]
    horizon = round((jobs + machines) * longest * draw.choice([0.3, 0.6, 1.2]))
    due = [draw.randint(-longest // 2, horizon) for _ in range(jobs)]
    fields = {}
    if problem == "due-window":
        fields["earliest_due_dates"] = [date - draw.randint(0, 2 * longest) for date in due]
    if problem in ("jit-count", "due-window") and draw.random() < 0.5:
        fields["weights"] = [draw.randint(0, 9) for _ in range(jobs)]
    if problem == "assembly" and machines > 1:
        cuts = [0, *(cut for cut in range(1, machines - 1) if draw.random() < 0.5), machines - 1]
        fields["lines"] = [cuts[index + 1] - cuts[index] for index in range(len(cuts) - 1)]
    return Instance(times, due, name=f"random-{seed}", **fields)
