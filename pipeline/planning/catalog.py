"""Which instances a campaign has, by id and labels: the driver never holds their numbers."""

from collections.abc import Sequence

import numpy as np
import polars as pl
import pyarrow as pa
from numpy.typing import NDArray

from ...storage.schema import INSTANCES, LABEL_COLUMNS
from ...storage.store import Store
from ..definition.families import KEY_DIGITS, Family
from ..execution.batches import RECIPE, Items, new_items

INSTANCE_KEY = pl.col("instance_id").str.to_integer(base=16, dtype=pl.UInt128).alias("key")


class Catalog:
    """Learns each instance's id and labels from the store, or else from the worker that makes it.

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
        lasting = self._families.filter(pl.lit(pl.Series([family.lasting for family in families])))
        self._learn(_frame(INSTANCES.empty_table()).lazy(), lasting)
        # An instance's row has the labels that it was first stored with, and the plans have any others.
        for table in ("instances", "plans"):
            if store and self._unknown.any():
                self._learn(store.scan(table), lasting)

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
        self._learn(made.lazy(), self._families)
        if self._stored_keys is None:
            stored = self._store.scan("instances") if self._store else made.lazy().head(0)
            self._stored_keys = stored.select(INSTANCE_KEY).collect().to_series()
        keys = made.select(INSTANCE_KEY).to_series()
        old = self._stored_keys.filter(self._stored_keys.is_in(keys.implode()))
        new = keys.is_first_distinct() & ~keys.is_in(old.implode())
        self._stored_keys.append(keys.filter(new))
        return rows.filter(new.to_arrow())

    def close(self) -> pl.DataFrame:
        """Hand over the known instances in the campaign's order: their labels, `key` and `place`."""
        known, self._known, self._stored_keys = pl.concat(self._known), [], None
        return known.sort("place")

    def _learn(self, instances: pl.LazyFrame, families: pl.LazyFrame) -> None:
        recipe = pl.col("recipe_id")
        known = (
            instances.select(
                *LABEL_COLUMNS,
                INSTANCE_KEY,
                family=recipe.str.head(KEY_DIGITS),
                index=recipe.str.slice(KEY_DIGITS).str.to_integer(base=16, strict=False),
            )
            .join(families, on="family")
            .filter(pl.col("index") < pl.col("count"))
            .select(*LABEL_COLUMNS, "key", place=(pl.col("first") + pl.col("index")).cast(pl.Int32))
            .collect()
        )
        places = known["place"]
        self._known.append(
            known.filter(places.is_first_distinct() & pl.Series(self._unknown[places.to_numpy()]))
        )
        self._unknown[places.to_numpy()] = False


def to_run(instances: pl.DataFrame) -> pl.DataFrame:
    """The key, operations and place of the instances, largest first. Of those with one key, the first stays."""
    distinct = instances.filter(pl.col("key").is_first_distinct())
    sizes = distinct.select("key", "place", operations=pl.col("jobs") * pl.col("machines"))
    return sizes.sort("operations", "place", descending=[True, False])


def _frame(rows: pa.Table) -> pl.DataFrame:
    return pl.DataFrame(rows.select(LABEL_COLUMNS))
