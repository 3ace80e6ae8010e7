"""How long runs take: by variant and size class, guessed until some have been measured."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..definition.variants import Variant

Reals = NDArray[np.float64]
Wholes = NDArray[np.integer]


def size_classes(operations: Wholes) -> NDArray[np.uint8]:
    """Instances within a factor of 1.41 in size share a class; the largest have class 0."""
    levels = (2 * np.log2(operations, dtype=np.float32)).astype(np.uint8)
    present = np.flatnonzero(np.bincount(levels))
    numbers = np.zeros(256, dtype=np.uint8)
    numbers[present[::-1]] = np.arange(len(present))
    return numbers[levels]


class RunCosts:
    """Arrays of size classes × variants. `sizes` holds each class's mean number of operations."""

    def __init__(self, sizes: Reals, variants: Sequence[Variant]) -> None:
        limits = [[variant.seconds(size) or np.nan for variant in variants] for size in sizes.tolist()]
        self.limits = np.array(limits).reshape(len(sizes), len(variants))
        self.measured = np.zeros(self.limits.shape, dtype=np.int64)
        self._total = np.zeros(self.limits.shape)
        self._guess = np.where(np.isnan(self.limits), 2e-9 * sizes[:, None] ** 2, self.limits)
        self._handling = 1e-4 + 5e-8 * sizes[:, None]  # to make the instance, check a schedule and store it

    def observe(self, size_class: Wholes, variant: Wholes, seconds: Reals) -> None:
        np.add.at(self.measured, (size_class, variant), 1)
        np.add.at(self._total, (size_class, variant), np.nan_to_num(seconds))

    def seconds(self) -> Reals:
        """The wall time for which one run occupies a worker."""
        mean = self._total / np.maximum(self.measured, 1)
        return np.where(self.measured > 0, mean, self._guess) + self._handling
