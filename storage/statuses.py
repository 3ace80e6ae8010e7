"""Filters on the `status` column of the runs."""

import polars as pl

from ..problems import Status

SOLVED = pl.col("status").is_in([status.value for status in Status if status.solved])
FAILED = pl.col("status").is_in([status.value for status in Status if status.failed])
UNCHECKED = pl.col("status") == Status.UNCHECKED.value
