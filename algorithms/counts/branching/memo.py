"""The states that a search has been in, to cut off those that are no better.

States with one key have the same choices ahead. A state is a row: its cost, then when each machine is free.
"""

from typing import NamedTuple

import numpy as np

from ....problems import Ints
from ...kernels.compiler import inline, leaf
from ...kernels.sequences import copy
from ..shop import no_later

_MOST_CELLS = 2**25  # 256 MB
_MOST_COMPARISONS = 400


class Memo(NamedTuple):
    buckets: Ints  # the first entry of each list, or 0; the last cell counts the entries
    entries: Ints  # the next entry, the key, the state


def new_memo(words: int, cells: int, states: int) -> Memo:
    """Room for about so many states of `cells` numbers under keys of `words`. A full memo starts afresh."""
    width = 1 + words + cells
    rows = max(2, min(states, _MOST_CELLS // width))
    return Memo(np.zeros((1 << (rows.bit_length() - 1)) + 1, np.int64), np.empty((rows, width), np.int64))


@leaf
def dominated(memo: Memo, key: Ints, state: Ints) -> bool:
    """Whether a known state is as good in every way. If none is, this one becomes known."""
    buckets, entries, words, cells = memo.buckets, memo.entries, len(key), len(state)
    if buckets[-1] == len(entries) - 1:
        for index in range(len(buckets)):
            buckets[index] = 0
    bucket = _hash(key) & (len(buckets) - 2)
    previous, index = 0, buckets[bucket]
    for _ in range(_MOST_COMPARISONS):
        if index == 0:
            break
        entry = entries[index]
        known, superseded = entry[1 + words :], False
        if no_later(entry[1:], key, words) and no_later(key, entry[1:], words):
            if no_later(known, state, cells):
                return True
            superseded = no_later(state, known, cells)
        if not superseded:
            previous = index
        elif previous:
            entries[previous, 0] = entry[0]
        else:
            buckets[bucket] = entry[0]
        index = entry[0]
    buckets[-1] += 1
    entry = entries[buckets[-1]]
    entry[0], buckets[bucket] = buckets[bucket], buckets[-1]
    copy(key, entry[1:], words)
    copy(state, entry[1 + words :], cells)
    return False


@inline
def _hash(key: Ints) -> int:
    code = np.uint64(0)
    for index in range(len(key)):
        code = (code ^ np.uint64(key[index])) * np.uint64(0x9E3779B97F4A7C15)
        code ^= code >> np.uint64(32)
    return int(np.int64(code >> np.uint64(8)))
