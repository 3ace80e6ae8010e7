"""Section 3.2: Johnson's rule, with all the lines as its first machine and assembly as its second."""

import numpy as np

from ....problems import Instance, Ints, Solution
from ...makespans.shop import makespan, shop_of
from ...registry import algorithm


@algorithm("johnson-av", "assembly")
def johnson_av(instance: Instance) -> Solution:
    """Johnson's rule on each job's average time in the lines and its assembly time."""
    return _johnson(instance, *average_times(instance))


@algorithm("johnson-hi", "assembly")
def johnson_hi(instance: Instance) -> Solution:
    """Johnson's rule on each job's highest time in the lines and its assembly time."""
    times = instance.processing_times
    return _johnson(instance, times[:, :-1].max(axis=1, initial=0), times[:, -1])


def average_times(instance: Instance) -> tuple[Ints, Ints]:
    """The times on Johnson's two machines, both multiplied by what keeps the average whole."""
    times = instance.processing_times
    return times[:, :-1].sum(axis=1), times[:, -1] * max(instance.machines - 1, 1)


def _johnson(instance: Instance, first: Ints, second: Ints) -> Solution:
    """Jobs that are quicker on the first machine, by that time; then the rest, by falling second time."""
    downward = first >= second
    sequence = np.lexsort((np.where(downward, -second, first), downward))
    return Solution(sequence, makespan(shop_of(instance), sequence))
