"""The largest instance accepted.

A sum over all jobs of a completion time minus a date stays under JOBS × 3 × HORIZON = 3e18, so no objective
overflows 64 bits.
"""

from .errors import InputError

JOBS = 100_000
MACHINES = 1_000
OPERATIONS = 10_000_000
PROCESSING_TIME = 10**12
HORIZON = 10**13  # for the sum of all processing times, and for a date on either side of 0
WEIGHT = 10**9


def require_size(jobs: int, machines: int) -> None:
    """Refuse a size past the limits, before anything of that size is built."""
    for count, limit, noun in (
        (jobs, JOBS, "jobs"),
        (machines, MACHINES, "machines"),
        (jobs * machines, OPERATIONS, "operations (jobs × machines)"),
    ):
        if not 1 <= count <= limit:
            raise InputError(f"An instance has from 1 to {limit:,} {noun}; found {count:,}.")
