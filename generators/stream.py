"""The random stream behind every generated instance.

It is SplitMix64 (Steele, Lea and Flood 2014) on a counter, so an instance is the same on every platform and
numpy version. Changing anything here changes users' instances.
"""

from hashlib import blake2b

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..problems import InputError, Ints

Shape = int | tuple[int, ...]

_STEP = np.uint64(0x9E3779B97F4A7C15)
_MIXES = (np.uint64(30), np.uint64(0xBF58476D1CE4E5B9)), (np.uint64(27), np.uint64(0x94D049BB133111EB))
_LAST_SHIFT = np.uint64(31)
_AHEAD = 128  # words made beyond those asked for: they cost little, and often serve the next draw


class Stream:
    """Random numbers that depend only on `key` and on the draws before them."""

    def __init__(self, key: str) -> None:
        self._seed = np.uint64(int.from_bytes(blake2b(key.encode(), digest_size=8).digest(), "little"))
        self._made, self._unused = 0, np.empty(0, np.uint64)

    def uniform(self, shape: Shape) -> NDArray[np.float64]:
        """Numbers from 0 up to, but not including, 1."""
        return (self._words(shape) >> np.uint64(11)).astype(np.float64) * 2.0**-53

    def integers(self, low: ArrayLike, high: ArrayLike, shape: Shape) -> Ints:
        """Whole numbers from `low` to `high`, both included. The ends may be arrays."""
        if type(low) is type(high) is int and -(2**62) < low <= high < 2**62:  # the same in fewer calls
            return (self._words(shape) % np.uint64(high - low + 1)).astype(np.int64) + low
        least = np.asarray(low, dtype=np.int64)
        span = np.asarray(high, dtype=np.int64) - least + 1
        if np.count_nonzero(span < 1):
            raise InputError(f"Cannot draw from {low!r} to {high!r}: the range is empty.")
        return least + (self._words(shape) % span.astype(np.uint64)).astype(np.int64)

    def _words(self, shape: Shape) -> NDArray[np.uint64]:
        size = np.empty(shape, dtype=bool).size
        if size > len(self._unused):
            first = self._made - len(self._unused)
            self._made = first + size + _AHEAD
            self._unused = self._make(first, self._made)
        words, self._unused = self._unused[:size], self._unused[size:]
        return words.reshape(shape)

    def _make(self, first: int, stop: int) -> NDArray[np.uint64]:
        words = np.arange(first + 1, stop + 1, dtype=np.uint64)
        words *= _STEP
        words += self._seed
        for shift, factor in _MIXES:
            words ^= words >> shift
            words *= factor
        words ^= words >> _LAST_SHIFT
        return words
