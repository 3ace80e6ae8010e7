"""Branch and bound for jit-count: depth first over chains of jobs on time, in the order of their due dates."""

from typing import NamedTuple

import numpy as np

from ....problems import Ints
from ...generic_search.memo_table import Memo
from ...generic_search.portfolio import at_most
from ...kernels.budget import Budget, exhausted, record, spend
from ...kernels.compiler import leaf
from ...kernels.sequences import copy
from ..shop import WindowShop, append, settle, subshop
from .labels import Labels, ceiling, fill, new_labels, successors
from .memo import dominated, new_memo

_MOST_LABEL_CELLS = 2**25  # 256 MB
_MOST_WIDTH = 4096


class _ChainTree(NamedTuple):
    """By depth, but for `used`, `best` and `key`."""

    chain: Ints
    favourites: Ints  # the child with the best bound, which goes first
    cursors: Ints  # the next of the other children
    states: Ints  # the cost if every other job is late, and when each machine is free
    used: Ints
    best: Ints  # the best chain, ended by −1
    key: Ints


def search_chains(shop: WindowShop, order: Ints, cost: int, floor: int, budget: Budget) -> tuple[Ints, int]:
    """Improve on an order of this cost and on a floor. Each round that fails is followed by more labels."""
    numbers = np.lexsort((shop.closes, shop.closes - shop.times[:, -1]))
    shop = subshop(shop, numbers)
    (jobs, machines), ties = shop.times.shape, successors(shop)
    all_late = shop.base + int(shop.weights.sum())
    widest = max(1, min(_MOST_WIDTH, _MOST_LABEL_CELLS // ((jobs + 1) * (machines + 1))))
    width = min(16, widest)
    while cost > floor and not exhausted(budget):
        tree = _ChainTree._make(
            [
                *np.zeros((3, jobs + 1), np.int64),
                np.zeros((jobs + 2, machines + 1), np.int64),
                *np.zeros((2, jobs + 1), np.int64),
                np.zeros(1, np.int64),
            ]
        )
        tree.states[0, 0] = all_late
        share = budget if width == widest else at_most(budget, jobs * width)
        memo = new_memo(1, machines, 2**22 if width == widest else jobs * width)
        found, floor = _search(shop, new_labels(shop, *ties, width), tree, memo, cost, floor, share)
        if found < cost:
            chain, cost = settle(shop, tree.best[: int(np.argmax(tree.best < 0))])
            order = numbers[chain]
            record(budget, budget.sense * cost)
        width = min(8 * width, widest)
    return order, floor


@leaf
def _search(
    shop: WindowShop, labels: Labels, tree: _ChainTree, memo: Memo, best: int, floor: int, budget: Budget
) -> tuple[int, int]:
    """The best cost and the floor after a search for something under `best`. They are equal if it ended."""
    if not fill(shop, labels, budget):
        return best, floor
    states, depth, unsaved = tree.states, 0, False
    floor = max(floor, states[0, 0] - ceiling(labels, depth, states[0, 1:]))
    _open(shop, labels, tree, depth, depth)
    while depth >= 0:
        job = _next_child(shop, labels, tree, depth, best)
        stopped = best == floor or (job >= 0 and not spend(budget, 1))
        if unsaved and (job < 0 or stopped):  # once per dive, as copying a chain is not cheap
            copy(tree.chain, tree.best, depth)
            tree.best[depth], unsaved = -1, False
            record(budget, budget.sense * best)
        if stopped:
            return best, floor
        if job < 0:
            depth -= 1
            tree.used[tree.chain[max(depth, 0)]] = 0
            continue
        tree.key[0] = labels.firsts[job]
        if labels.firsts[job] > job and dominated(memo, tree.key, states[depth + 1, :-1]):
            continue
        tree.chain[depth], tree.used[job] = job, 1
        depth += 1
        if states[depth, 0] < best:
            best, unsaved = states[depth, 0], True
        _open(shop, labels, tree, depth, labels.firsts[job])
    return best, best


@leaf
def _open(shop: WindowShop, labels: Labels, tree: _ChainTree, depth: int, first: int) -> None:
    state = tree.states[depth]
    tree.cursors[depth], tree.favourites[depth], tree.chain[depth] = first, -1, -1
    least = state[0]
    for job in range(first, len(shop.rows)):
        if state[0] - ceiling(labels, min(job, labels.firsts[job]), state[1:]) >= least:
            break
        bound = _child_floor(shop, labels, tree, depth, job)
        if bound < least:
            least, tree.favourites[depth] = bound, job


@leaf
def _next_child(shop: WindowShop, labels: Labels, tree: _ChainTree, depth: int, best: int) -> int:
    """The next job that might lead to a cost under `best`, with its state filled in; or −1."""
    state, favourite = tree.states[depth], tree.favourites[depth]
    if tree.chain[depth] < 0:
        tree.chain[depth] = len(shop.rows)
        if favourite < 0 or _child_floor(shop, labels, tree, depth, favourite) >= best:
            return -1
        return int(favourite)
    for job in range(tree.cursors[depth], len(shop.rows)):
        if state[0] - ceiling(labels, min(job, labels.firsts[job]), state[1:]) >= best:
            break
        if job != favourite and _child_floor(shop, labels, tree, depth, job) < best:
            tree.cursors[depth] = job + 1
            return job
    return -1


@leaf
def _child_floor(shop: WindowShop, labels: Labels, tree: _ChainTree, depth: int, job: int) -> int:
    """Fill in the state after a job, and bound the cost of every chain that goes on with it."""
    state, child = tree.states[depth], tree.states[depth + 1]
    if tree.used[job] or not append(shop, job, state[1:], child[1:]):
        return int(state[0])
    child[0] = state[0] - shop.weights[job]
    floor = child[0] - ceiling(labels, labels.nexts[job], child[1:])
    for other in range(labels.firsts[job], labels.nexts[job]):
        if other != job and not tree.used[other]:
            floor -= shop.weights[other]
    return int(floor)
