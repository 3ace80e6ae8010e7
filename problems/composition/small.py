"""The timing, the checker's test and the objectives for a small plain flow shop, in lists.

On a few dozen numbers numpy spends its time on being called, and campaigns check such shops by the million.
Each table has a list for each machine, by job.
"""

from operator import mul, sub

from ..instance import Instance
from .objectives import Objective

Table = list[list[int]]
Timetable = tuple[list[int], Table, list[int], int]  # the sequence, starts, completions and objective

MOST_OPERATIONS = 100  # about where numpy catches up


def earliest_starts(times: Table, sequence: list[int]) -> Table:
    starts, arrivals = [], [0] * len(sequence)
    for durations in times:
        begins, free = arrivals.copy(), 0
        for job in sequence:
            if begins[job] < free:
                begins[job] = free
            free = arrivals[job] = begins[job] + durations[job]
        starts.append(begins)
    return starts


def confirmed_completions(times: Table, sequence: list[int], starts: Table) -> list[int] | None:
    """None unless each job passes the machines in turn, and each machine takes the jobs in turn, from time 0."""
    ends = [0] * len(sequence)
    for machine, durations in enumerate(times):
        begins, free = starts[machine], 0
        for job in sequence:
            begin = begins[job]
            if begin < free or begin < ends[job]:
                return None
            free = ends[job] = begin + durations[job]
    return ends


def value(objective: Objective, instance: Instance, completions: list[int]) -> int:
    costs = completions
    if objective.dated:
        assert instance.due_dates is not None
        lateness = map(sub, completions, instance.due_dates.tolist())
        costs = (
            list(map(abs, lateness))
            if objective.earliness
            else [each if each > 0 else 0 for each in lateness]
        )
    if objective.weighted:
        costs = list(map(mul, costs, instance.weights.tolist()))
    return max(costs) if objective.greatest else sum(costs)
