"""Schaller and Valente (2020), section 6.1."""

from ...problems import Instance
from ..due_dates import DueDateRange, TardinessFactor, due_date_interval, makespan_bound
from ..registry import Jobs, Machines, generator
from ..stream import Stream


@generator("schaller")
def schaller(
    stream: Stream,
    *,
    jobs: Jobs,
    machines: Machines,
    tardiness_factor: TardinessFactor = 0.2,
    due_date_range: DueDateRange = 0.6,
) -> Instance:
    """Times from 1 to 100, and due dates around Taillard's makespan bound, which may be negative."""
    times = stream.integers(1, 100, (jobs, machines))
    low, high = due_date_interval(makespan_bound(times), tardiness_factor, due_date_range)
    return Instance(times, stream.integers(low, high, jobs))
