"""Fernandez-Viagas, Dios and Framinan (2016), section 5.1."""

from ...problems import Instance
from ..due_dates import DueDateRange, TardinessFactor, due_date_interval, makespan_bound
from ..registry import Jobs, Machines, generator
from ..stream import Stream


@generator("fernandez-viagas")
def fernandez_viagas(
    stream: Stream,
    *,
    jobs: Jobs,
    machines: Machines,
    tardiness_factor: TardinessFactor = 0.4,
    due_date_range: DueDateRange = 0.6,
) -> Instance:
    """Times from 1 to 99, and due dates around Taillard's makespan bound, none below 0."""
    times = stream.integers(1, 99, (jobs, machines))
    low, high = due_date_interval(makespan_bound(times), tardiness_factor, due_date_range)
    return Instance(times, stream.integers(max(low, 0), high, jobs))
