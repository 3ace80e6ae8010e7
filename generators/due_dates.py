"""Due dates around a makespan bound, after Potts and Van Wassenhove (1982)."""

from fractions import Fraction
from functools import lru_cache
from typing import Annotated

import numpy as np
from annotated_types import Interval

from ..problems import Ints

TardinessFactor = Annotated[float, Interval(ge=0, le=1)]
DueDateRange = Annotated[float, Interval(ge=0, le=10)]


def makespan_bound(times: Ints) -> int:
    """Taillard's (1993) bound: the longest job, or a machine's load plus its least head and least tail."""
    through = times.cumsum(axis=1)
    heads, tails = through - times, through[:, -1:] - through
    by_machine = heads.min(axis=0) + times.sum(axis=0) + tails.min(axis=0)
    return int(np.maximum(by_machine.max(), through[:, -1].max()))


@lru_cache(maxsize=4096)  # fractions are slow, and small instances share their bounds
def due_date_interval(bound: int, tardiness_factor: float, due_date_range: float) -> tuple[int, int]:
    """P(1 − T − R/2) and P(1 − T + R/2), rounded, in exact arithmetic. The first may be negative."""
    middle, half = 1 - Fraction(tardiness_factor), Fraction(due_date_range) / 2
    return round(bound * (middle - half)), round(bound * (middle + half))
