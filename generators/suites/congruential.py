"""Linear congruential generators, which the suites were drawn from."""

from dataclasses import dataclass

import numpy as np

from ...problems import Ints


@dataclass(frozen=True)
class Congruential:
    """The step s ← (multiplier × s + increment) mod modulus, for a modulus of at most 2³²."""

    multiplier: int
    increment: int
    modulus: int

    def skip(self, state: int, steps: int) -> int:
        """The state after so many steps, in O(log steps)."""
        leap = self
        while steps:
            if steps & 1:
                state = (leap.multiplier * state + leap.increment) % self.modulus
            leap, steps = leap._twice(), steps >> 1
        return state

    def states(self, state: int, count: int) -> Ints:
        """The next `count` states. Each pass leaps from all the known states at once, and so doubles them."""
        known, leap = np.array([self.skip(state, 1)], dtype=np.uint64), self
        while len(known) < count:
            further = (leap.multiplier * known[: count - len(known)] + leap.increment) % self.modulus
            known, leap = np.concatenate([known, further], dtype=np.uint64), leap._twice()
        return known[:count].astype(np.int64)

    def below(self, states: Ints, limit: int) -> Ints:
        """The draws from 0 to `limit` − 1 that these states stand for."""
        return states * limit // self.modulus

    def _twice(self) -> "Congruential":
        multiplier, increment = self.multiplier**2, (self.multiplier + 1) * self.increment
        return Congruential(multiplier % self.modulus, increment % self.modulus, self.modulus)


TAILLARD = Congruential(16807, 0, 2**31 - 1)
VALLADA = Congruential(134775813, 1, 2**32)
