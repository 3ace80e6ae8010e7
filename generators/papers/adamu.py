"""Adamu, Idowu and Budlender, section 6.1."""

from fractions import Fraction
from typing import Annotated, Literal

from annotated_types import Interval

from ...problems import Instance
from ..registry import Jobs, Machines, generator
from ..stream import Stream

Share = Annotated[float, Interval(ge=0, le=10)]


@generator("adamu")
def adamu(
    stream: Stream,
    *,
    jobs: Jobs,
    machines: Machines,
    opening_range: Share = 0.4,
    window_range: Share = 0.6,
    weighted: bool = True,
    horizon: Literal["printed", "total"] = "printed",
) -> Instance:
    """Times from 1 to 99, weights from 1 to 10, and windows at least as long as their jobs.

    Args:
        opening_range: The paper's k1. A window opens between 0 and this share of the horizon.
        window_range: The paper's k2. A window is longer than its job by up to this share of the horizon.
        weighted: Otherwise every weight is 1.
        horizon: The paper's estimate of the makespan, or the total of all processing times.
    """
    times = stream.integers(1, 99, (jobs, machines))
    span = Fraction(int(times.sum()))
    if horizon == "printed":
        span = (span + (jobs - 1) * int(times.sum(axis=0).max())) / jobs
    opens = stream.integers(0, round(span * Fraction(opening_range)), jobs)
    closes = opens + times.sum(axis=1) + stream.integers(0, round(span * Fraction(window_range)), jobs)
    return Instance(times, closes, opens, stream.integers(1, 10, jobs) if weighted else None)
