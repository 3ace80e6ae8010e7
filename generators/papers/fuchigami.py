"""Fuchigami, Sarker and Rangel (2018), section 5.1."""

from ...problems import Instance
from ..due_dates import DueDateRange, TardinessFactor, due_date_interval, makespan_bound
from ..registry import Jobs, Machines, generator
from ..stream import Stream


@generator("fuchigami")
def fuchigami(
    stream: Stream,
    *,
    jobs: Jobs,
    machines: Machines,
    tardiness_factor: TardinessFactor = 0.2,
    due_date_range: DueDateRange = 0.6,
) -> Instance:
    """Times from 1 to 99, and due dates around Taillard's makespan bound.

    The paper's four scenarios cross tardiness factors of 0.2 and 0.4 with ranges of 0.6 and 1.2.
    """
    times = stream.integers(1, 99, (jobs, machines))
    low, high = due_date_interval(makespan_bound(times), tardiness_factor, due_date_range)
    return Instance(times, stream.integers(low, high, jobs))
