"""The search of `bnb.py` as a `Forest`. A problem's tree keeps its state at each depth in `labels`."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ....problems import Solution
from ...kernels.budget import Budget
from .bnb import Stack, new_stack, offer, outcome
from .forest import Advance, Forest, affordable

_MEMORY = 128 * 2**20  # bytes, for the stacks and trees of all threads, without their memos


class Walk(NamedTuple):
    """What one thread has to itself."""

    tree: Any
    stack: Stack


def new_forest(
    new_tree: Callable[[int], Any], incumbent: Solution, machines: int, cpus: int, node_work: int
) -> Forest[Walk]:
    """`new_tree` is given the number of threads, which share the memory for memos."""
    jobs = np.asarray(incumbent.sequence).size
    threads = affordable(cpus, 16 * jobs * (jobs + 2 * machines), _MEMORY)
    return Forest(lambda: Walk(new_tree(threads), new_stack(incumbent)), _deal, threads, node_work)


def advance_by(search: Callable[[Any, Stack, int, Budget], None]) -> Advance[Walk]:
    """From a function with the arguments of `depth_first`."""

    def advance(walk: Walk, incumbent: Solution, nodes: int, budget: Budget) -> Solution:
        offer(walk.stack, incumbent)
        search(walk.tree, walk.stack, nodes, budget)
        return outcome(walk.stack, incumbent.bound or 0)

    return advance


def _deal(giver: Walk, taker: Walk) -> None:
    taker.tree.labels[:] = giver.tree.labels
    old, new, dealt = giver.stack, taker.stack, 0
    new.sequence[:], new.placed[:], new.depth[:] = old.sequence, old.placed, old.depth
    for depth, count in enumerate(old.counts[: old.depth[0] + 1].tolist()):
        for stack, first in (new, dealt % 2), (old, 1 - dealt % 2):
            share = stack.counts[depth] = len(range(first, count, 2))
            stack.children[depth, :share] = old.children[depth, first:count:2]
            stack.bounds[depth, :share] = old.bounds[depth, first:count:2]
        dealt += count
