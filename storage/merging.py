"""Copying one store's rows into another."""

import numpy as np
import polars as pl
import pyarrow as pa

from .compaction import in_files, surviving_rows
from .schema import TABLES
from .statuses import SOLVED
from .store import Store

# So that no row arrives before what it refers to.
_ORDER = ("environments", "instances", "plans", "campaigns", "runs")


def merge(source: Store, target: Store) -> int:
    """Add what `target` lacks, leave `source` as it is, and return how many more runs `target` then has.

    A run that both have stays as it is in `target`, unless it has no schedule there.
    """
    before = _count_runs(target)
    for table in _ORDER:
        key = TABLES[table][1]
        held = target.scan(table)
        if table == "runs":
            held = held.filter(SOLVED)
        elif table == "campaigns":  # a later start replaces an earlier one
            held = held.head(0)
        keys = held.select(key).collect()[key].sort()
        snapshot = source.snapshot(table)
        batches = surviving_rows(snapshot, range(len(snapshot.parts)))
        for rows in in_files(batch.filter(_absent(batch[key], keys)) for batch in batches):
            target.append(table, rows)
    target.settle()
    return _count_runs(target) - before


def _absent(column: pa.ChunkedArray, ordered: pl.Series) -> pa.Array:
    if ordered.is_empty():
        return pa.array(np.ones(len(column), dtype=bool))
    keys = pl.Series(column)
    return (ordered.gather(ordered.search_sorted(keys).clip(0, len(ordered) - 1)) != keys).to_arrow()


def _count_runs(store: Store) -> int:
    return int(store.scan("runs").select(pl.len()).collect().item())
