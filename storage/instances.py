"""Instances on their way into the store and out of it, a bounded number of setups at a time.

One instance may have millions of setups. They travel in the narrowest type that holds them, and are widened to the
column's 64 bits only a file at a time. A file thus bounds what any reader of it has to hold.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl
import pyarrow as pa

from .compaction import in_files, surviving_rows
from .schema import INSTANCES
from .snapshot import Snapshot

_SETUPS = "setup_times"
_SETUPS_PER_FILE = 2_000_000  # and those of one more instance


def instance_table(rows: Sequence[Mapping[str, Any]]) -> pa.Table:
    """Rows from `instance_row`. Such tables differ in their setups' type, so join them with promotion."""
    kind = np.result_type(np.uint8, *{row[_SETUPS].dtype for row in rows if row[_SETUPS] is not None})
    rows = [
        row if row[_SETUPS] is None else {**row, _SETUPS: row[_SETUPS].astype(kind, copy=False)}
        for row in rows
    ]
    column = pa.field(_SETUPS, pa.list_(pa.from_numpy_dtype(kind)))
    return pa.Table.from_pylist(rows, INSTANCES.set(INSTANCES.get_field_index(_SETUPS), column))


def in_pieces(rows: pa.Table) -> Iterator[pa.Table]:
    """New instances, cut into tables that each make one file."""
    counts = [count or 0 for chunk in rows[_SETUPS].chunks for count in chunk.value_lengths().to_pylist()]
    files = np.cumsum(counts) // _SETUPS_PER_FILE
    for file in np.unique(files):
        yield rows.filter(files == file)


def stored_rows(snapshot: Snapshot) -> Iterator[list[dict[str, Any]]]:
    """Every row of the table, for `instance_from_row`, a file's worth at a time."""
    return map(_as_dicts, in_files(surviving_rows(snapshot, range(len(snapshot.parts)))))


def stored_row(snapshot: Snapshot, instance_id: str) -> dict[str, Any] | None:
    """One instance's row. Only the files that have its id are read."""
    key = pl.Series([instance_id]).hash().to_numpy()[0]
    places = [place for place, part in enumerate(snapshot.parts) if key in part.hashes]
    for rows in surviving_rows(snapshot, places):
        if found := rows.filter((pl.Series(rows["instance_id"]) == instance_id).to_arrow()):
            return _as_dicts(found)[0]
    return None


def _as_dicts(rows: pa.Table) -> list[dict[str, Any]]:
    """The setups stay arrays: as lists of Python's numbers they would take seconds."""
    if _SETUPS not in rows.column_names:
        return list(rows.to_pylist())
    setups = (cell.values.to_numpy(zero_copy_only=False) if cell.is_valid else None for cell in rows[_SETUPS])
    others = rows.drop_columns(_SETUPS).to_pylist()
    return [row | {_SETUPS: times} for row, times in zip(others, setups, strict=True)]
