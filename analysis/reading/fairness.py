"""Runs whose time was not what the campaign meant them to have."""

import polars as pl

from ...problems import Status
from ...storage.statuses import SOLVED

_OVERRUN_SHARE, _STARVED_SHARE = 1.1, 0.8
_GRACE_SECONDS = 0.05

_limit, _cpu, _wall = pl.col("time_limit"), pl.col("cpu_seconds"), pl.col("wall_seconds")
_on_cpu_clock = pl.col("clock").eq_missing("cpu")

# A run that is killed at its limit has no schedule, and counts as failed.
OVERRUN = (
    SOLVED & (pl.when(_on_cpu_clock).then(_cpu).otherwise(_wall) > _OVERRUN_SHARE * _limit + _GRACE_SECONDS)
).fill_null(False)

# A run is due a core for each thread while it lasts, up to its limit. It has lost nothing if it reached a proof, or
# ended early after a moment's wait.
_due = pl.min_horizontal(
    _wall * pl.col("threads"), pl.when(_on_cpu_clock).then(_limit).otherwise(_limit * pl.col("threads"))
)
STARVED = (
    pl.col("status").is_in([Status.FEASIBLE.value, Status.NO_SOLUTION.value])
    & _limit.is_not_null()
    & (_cpu < _STARVED_SHARE * _due)
    & ((_wall >= _STARVED_SHARE * _limit) | (_wall - _cpu > _GRACE_SECONDS))
).fill_null(False)
