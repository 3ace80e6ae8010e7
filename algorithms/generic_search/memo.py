"""A table of the partial sequences that a search has been through, to drop those that are no better.

A label is a few numbers that sum up a partial sequence. Two are compared only if they have placed the same
jobs and have the same first number. Forgetting a label costs time and never a solution, so the memory is
capped.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...problems import Ints
from ..kernels.compiler import generic, inline, interface
from ..kernels.sequences import copy

MEMORY = 320 * 2**20  # bytes
LONGEST_CHAIN = 24


class Memo(NamedTuple):
    """A hash table with chains, each with its most recently useful entry first. Entry 0 ends a chain."""

    heads: NDArray[np.int32]
    entries: Ints  # entry × (the next in its chain, the placed jobs, the label)
    used: Ints  # one cell


def new_memo(jobs: int, label_size: int) -> Memo:
    """An empty table. Its memory is touched only as it fills."""
    width = 2 + jobs // 64 + label_size
    capacity = min(MEMORY // (8 * width), LONGEST_CHAIN * jobs * 2**jobs)
    heads = np.zeros(2 ** min(jobs + 2, 22), np.int32)
    entries = np.empty((capacity, width), np.int64)
    return Memo(heads, entries, np.ones(1, np.int64))


@interface
def dominates(tree: Any, one: Ints, other: Ints) -> bool:
    """Whether every way to go on costs no more after the label `one` than after `other`."""
    raise NotImplementedError


@generic
def is_dominated(tree: Any, memo: Memo, placed: Ints, label: Ints) -> bool:
    """Whether a stored label dominates this one. If none does, it is stored."""
    entries, start = memo.entries, 1 + len(placed)
    bucket = _bucket(memo, placed, label[0])
    entry, previous, length, beaten = int(np.int64(memo.heads[bucket])), 0, 1, False
    while entry:
        if _matches(entries[entry], placed, label[0]):
            if dominates(tree, entries[entry, start:], label):
                _move_to_front(memo, bucket, previous, entry)
                return True
            beaten = dominates(tree, label, entries[entry, start:])
        full = length == LONGEST_CHAIN or memo.used[0] == len(entries)
        if beaten or (full and not entries[entry, 0]):
            _move_to_front(memo, bucket, previous, entry)
            break
        previous, entry, length = entry, entries[entry, 0], length + 1
    if not entry:
        if memo.used[0] == len(entries):
            return False
        entry = memo.used[0]
        memo.used[0] += 1
        entries[entry, 0], memo.heads[bucket] = memo.heads[bucket], entry
    copy(placed, entries[entry, 1:], len(placed))
    copy(label, entries[entry, start:], len(label))
    return False


@inline
def _bucket(memo: Memo, placed: Ints, tag: int) -> int:
    code = tag
    for word in placed:
        code = (code * 0x2545F4914F6CDD1D ^ word ^ word >> 29) * 0x2545F4914F6CDD1D
    return int(code >> 40 & len(memo.heads) - 1)


@inline
def _matches(entry: Ints, placed: Ints, tag: int) -> bool:
    differences = entry[1 + len(placed)] ^ tag
    for word in range(len(placed)):
        differences |= entry[1 + word] ^ placed[word]
    return bool(differences == 0)


@inline
def _move_to_front(memo: Memo, bucket: int, previous: int, entry: int) -> None:
    if previous:
        memo.entries[previous, 0] = memo.entries[entry, 0]
        memo.entries[entry, 0], memo.heads[bucket] = memo.heads[bucket], entry
