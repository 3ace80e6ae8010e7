"""Which instances a campaign has, in 24 bytes each: the driver never holds the instances themselves."""

from collections.abc import Sequence

import numpy as np
import polars as pl
import pyarrow as pa
from numpy.typing import NDArray

from ...storage.schema import INSTANCES
from ...storage.store import Store
from ..definition.families import KEY_DIGITS, Family
from ..execution.batches import RECIPE, Items, new_items

_COLUMNS = ["recipe_id", "instance_id", "jobs", "machines"]
INSTANCE_KEY = pl.col("instance_id").str.to_integer(base=16, dtype=pl.UInt128).alias("key")


class Catalog:
    """Learns each instance's id and size from the store, or else from the worker that makes it.

    An instance's `place` is its number in the campaign's order.
    """

    def __init__(self, families: Sequence[Family], store: Store | None) -> None:
        counts = [family.count for family in families]
        self._firsts = np.cumsum([0, *counts])
        self._families = pl.LazyFrame(
            {"family": [family.key for family in families], "first": self._firsts[:-1], "count": counts}
        )
        self._unknown = np.ones(self._firsts[-1], dtype=bool)
        self._known: list[pl.DataFrame] = []
        self._store = store
        self._stored_keys: pl.Series | None = None
        self._learn(store.scan("instances") if store else _frame(INSTANCES.empty_table()).lazy())

    def unknown(self) -> NDArray[np.int64]:
        """The places of the instances that have not been made yet."""
        return np.flatnonzero(self._unknown)

    def recipes(self, places: NDArray[np.integer]) -> Items:
        """How the instance in each place is made."""
        families = np.searchsorted(self._firsts, places, side="right") - 1
        return new_items(RECIPE, family=families, index=places - self._firsts[families])

    def add(self, rows: pa.Table) -> pa.Table:
        """Take note of instances just made, and return those that the store does not have."""
        made = _frame(rows)
        self._learn(made.lazy())
        if self._stored_keys is None:
            stored = self._store.scan("instances") if self._store else made.lazy().head(0)
            self._stored_keys = stored.select(INSTANCE_KEY).collect().to_series()
        keys = made.select(INSTANCE_KEY).to_series()
        old = self._stored_keys.filter(self._stored_keys.is_in(keys.implode()))
        new = keys.is_first_distinct() & ~keys.is_in(old.implode())
        self._stored_keys.append(keys.filter(new))
        return rows.filter(new.to_arrow())

    def distinct(self) -> pl.DataFrame:
        """The known instances' key, operations and place, largest first. Of twins the first stays."""
        known = pl.concat(self._known).sort("operations", "place", descending=[True, False])
        return known.filter(pl.col("key").is_first_distinct())

    def _learn(self, instances: pl.LazyFrame) -> None:
        recipe = pl.col("recipe_id")
        known = (
            instances.select(
                INSTANCE_KEY,
                family=recipe.str.head(KEY_DIGITS),
                index=recipe.str.slice(KEY_DIGITS).str.to_integer(base=16, strict=False),
                operations=pl.col("jobs") * pl.col("machines"),
            )
            .join(self._families, on="family")
            .filter(pl.col("index") < pl.col("count"))
            .select("key", "operations", place=(pl.col("first") + pl.col("index")).cast(pl.Int32))
            .collect()
        )
        self._unknown[known["place"].to_numpy()] = False
        self._known.append(known)


def _frame(rows: pa.Table) -> pl.DataFrame:
    return pl.DataFrame(rows.select(_COLUMNS))
