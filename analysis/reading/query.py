"""SQL over a store's tables."""

import re

import polars as pl

from ...problems import InputError, unknown_name
from ...storage.schema import TABLES
from .instances import factor_table
from .study import Location, open_store


def query(location: Location, sql: str) -> pl.DataFrame:
    """Run one statement in polars' SQL. `instances` also has a column per factor."""
    store = open_store(location)
    tables = {name: store.scan(name) for name in TABLES}
    if re.search(r"\binstances\b", sql, re.IGNORECASE):
        tables["instances"] = _with_factors(tables["instances"])
    try:
        return pl.SQLContext(tables).execute(sql).collect()
    except pl.exceptions.PolarsError as error:
        cause = str(error).strip().partition("\n")[0]
        if missing := re.search(r"relation '(.*)' was not found", cause):
            raise unknown_name("table", missing[1], tables) from None
        if missing := re.search(r'unable to find column "(.*?)"', cause):
            named = [table for name, table in tables.items() if name in sql.lower()]
            columns = [column for table in named for column in table.collect_schema()]
            raise unknown_name("column", missing[1], columns) from None
        raise InputError(f"The query failed: {cause}") from None


def _with_factors(instances: pl.LazyFrame) -> pl.LazyFrame:
    described = instances.select("instance_id", "instance", "source", "jobs", "machines", "factors").collect()
    factors = factor_table(described).drop(instances.collect_schema().names(), strict=False)
    keyed = pl.DataFrame([described["instance_id"], *factors.iter_columns()])
    return instances.join(keyed.lazy(), on="instance_id", how="left", maintain_order="left")
