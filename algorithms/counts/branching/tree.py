"""For due-window: depth first over the sequences of jobs on time.

A job that can no longer be on time is lost at once. A node is cut off if its last two jobs are better the other
way round, if one with the same jobs left was as good, or by the bound from single machines.
"""

from typing import NamedTuple

import numpy as np

from ....problems import Ints
from ...generic_search.memo_table import Memo
from ...generic_search.moves import NO_LIMIT
from ...kernels.budget import Budget, record, spend
from ...kernels.compiler import leaf
from ...kernels.sequences import copy, insert
from ..shop import WindowShop, append, no_later, settle
from .machines import Machines, must_lose, new_machines
from .memo import dominated, new_memo


class _WindowTree(NamedTuple):
    """By depth, as far as `children`."""

    sequence: Ints
    costs: Ints
    counts: Ints
    cursors: Ints
    heads: Ints  # when each machine is free
    children: Ints  # the jobs that can still be on time, the most promising first
    scores: Ints
    stakes: Ints  # by job: its weight if it is among the newest node's children, or else 0
    best: Ints  # the best sequence, ended by −1
    key: Ints  # the same set as bits
    state: Ints  # the newest node's cost, and the earliest start of any child on each machine
    scratch: Ints


def search_tree(shop: WindowShop, order: Ints, cost: int, floor: int, budget: Budget) -> tuple[Ints, int]:
    """Improve on an order of this cost and on a floor. If the search ends, the floor is the new cost."""
    jobs, machines = shop.times.shape
    words = jobs // 64 + 1
    tree = _WindowTree._make(
        [
            *np.zeros((4, jobs + 1), np.int64),
            np.zeros((jobs + 1, machines), np.int64),
            np.empty((jobs + 1, jobs), np.int64),
            *np.zeros((3, jobs + 1), np.int64),
            np.zeros(words, np.int64),
            np.zeros(machines + 1, np.int64),
            np.zeros((2, machines), np.int64),
        ]
    )
    memo = new_memo(words, machines + 1, 4 << min(jobs, 22))
    found, floor = _search(shop, new_machines(shop), tree, memo, cost, floor, budget)
    if found < cost:
        order, _ = settle(shop, tree.best[: int(np.argmax(tree.best < 0))])
    return order, floor


@leaf
def _search(
    shop: WindowShop, machines: Machines, tree: _WindowTree, memo: Memo, best: int, floor: int, budget: Budget
) -> tuple[int, int]:
    depth = 0
    tree.costs[0] = shop.base
    for job in range(len(shop.rows)):
        tree.sequence[job] = job
    _expand(shop, tree, depth, tree.sequence[: len(shop.rows)], depth - 1, best)
    floor = max(floor, shop.base + must_lose(machines, tree.stakes, tree.state[1:], best - shop.base, budget))
    while depth >= 0 and best > floor:
        if tree.cursors[depth] == tree.counts[depth] or tree.costs[depth] >= best:
            depth -= 1
            continue
        if not spend(budget, 1):
            return best, floor
        job = tree.sequence[depth] = tree.children[depth, tree.cursors[depth]]
        tree.cursors[depth] += 1
        append(shop, job, tree.heads[depth], tree.heads[depth + 1])
        if depth > 0 and _better_exchanged(shop, tree, depth):
            continue
        tree.costs[depth + 1] = tree.costs[depth]
        _expand(shop, tree, depth + 1, tree.children[depth, : tree.counts[depth]], job, best)
        limit = best - tree.costs[depth + 1]
        if limit <= 0:
            continue
        if tree.counts[depth + 1] == 0:
            best = tree.costs[depth + 1]
            copy(tree.sequence, tree.best, depth + 1)
            tree.best[depth + 1] = -1
            record(budget, budget.sense * best)
        elif not dominated(memo, tree.key, tree.state):
            depth += must_lose(machines, tree.stakes, tree.state[1:], limit, budget) < limit
    return best, best


@leaf
def _expand(shop: WindowShop, tree: _WindowTree, depth: int, jobs: Ints, placed: int, best: int) -> None:
    """Sort `jobs`, but for the one just `placed`, into the lost and the children. It stops at a cost of `best`.

    The children are ordered by their due date and by the idle time that they cause.
    """
    free, ends, starts, count = tree.heads[depth], tree.scratch[0], tree.state[1:], 0
    for machine in range(len(free)):
        starts[machine] = NO_LIMIT
    for word in range(len(tree.key)):
        tree.key[word] = 0
    for job in range(len(shop.rows)):
        tree.stakes[job] = 0
    for job in jobs:
        if job == placed:
            continue
        if not append(shop, job, free, ends):
            tree.costs[depth] += shop.weights[job]
            if tree.costs[depth] >= best:
                return
            continue
        score = shop.closes[job]
        for machine in range(len(free)):
            start = ends[machine] - shop.times[job, machine]
            starts[machine] = min(starts[machine], start)
            score += start
        position = count
        while position > 0 and tree.scores[position - 1] > score:
            position -= 1
        insert(tree.scores, count, position, score)
        insert(tree.children[depth], count, position, job)
        tree.stakes[job] = shop.weights[job]
        tree.key[job >> 6] |= 1 << (job & 63)
        count += 1
    tree.counts[depth], tree.cursors[depth], tree.state[0] = count, 0, tree.costs[depth]


@leaf
def _better_exchanged(shop: WindowShop, tree: _WindowTree, depth: int) -> bool:
    """Whether the last two jobs, exchanged, are on time and free a machine sooner and none later."""
    first, second, now = tree.scratch[0], tree.scratch[1], tree.heads[depth + 1]
    append(shop, tree.sequence[depth], tree.heads[depth - 1], first)
    return (
        append(shop, tree.sequence[depth - 1], first, second)
        and no_later(second, now, len(now))
        and not no_later(now, second, len(now))
    )
