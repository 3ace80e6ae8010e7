"""SQL over a store's tables."""

import re

import polars as pl

from ...problems import InputError, unknown_name
from ...storage.schema import TABLES
from .instances import factor_table
from .study import Location, Study, choose_study, open_store

_MOST_BYTES_WITH_SETUPS = 64_000_000  # printing takes several times as much


def query(
    location: Location, sql: str, campaign: str | None = None, problem: str | None = None
) -> pl.DataFrame:
    """Run one statement in polars' SQL.

    `planned` has the runs that the campaign's ranking has. It and `instances` also have a column per factor.
    `instances` has `setup_times` only for a statement that names them.
    """
    store = open_store(location)
    tables = {name: store.scan(name) for name in TABLES}
    if re.search(r"\binstances\b", sql, re.IGNORECASE):
        tables["instances"] = _with_factors(tables["instances"])
    if not (with_setups := "setup_times" in sql):
        tables["instances"] = tables["instances"].drop("setup_times")
    if re.search(r"\bplanned\b", sql, re.IGNORECASE):
        tables["planned"] = _planned(choose_study(store, campaign, problem))
    elif campaign or problem:
        raise InputError(
            "--campaign and --problem choose the runs of the table planned, which this query does not use."
        )
    try:
        answer = pl.SQLContext(tables).execute(sql)
        return (_bounded(answer) if with_setups else answer).collect()
    except pl.exceptions.PolarsError as error:
        cause = str(error).strip().partition("\n")[0]
        if missing := re.search(r"relation '(.*)' was not found", cause):
            raise unknown_name("table", missing[1], [*tables, "planned"]) from None
        if missing := re.search(r'unable to find column "(.*?)"', cause):
            named = [table for name, table in tables.items() if name in sql.lower()]
            columns = [column for table in named for column in table.collect_schema()]
            raise unknown_name("column", missing[1], columns) from None
        raise InputError(f"The query failed: {cause}") from None


def _planned(study: Study) -> pl.LazyFrame:
    columns = study.stored.collect_schema().names()
    factors = factor_table(study.instances).drop([*columns, "row"], strict=False).with_row_index("row")
    return study.runs(per_row=True).select(*columns, "row").join(factors.lazy(), on="row").drop("row")


def _with_factors(instances: pl.LazyFrame) -> pl.LazyFrame:
    """Looked up row by row, where a join would hold every row's setups."""
    described = instances.select("instance", "source", "jobs", "machines", "factors").collect()
    classes = described.with_columns(pl.col("factors").fill_null("{}")).unique("factors", maintain_order=True)
    factors = factor_table(classes).drop(instances.collect_schema().names(), strict=False)
    text = pl.col("factors").fill_null("{}")
    return instances.with_columns(
        text.replace_strict(classes["factors"], levels, return_dtype=levels.dtype).alias(levels.name)
        for levels in factors.iter_columns()
    )


def _bounded(answer: pl.LazyFrame) -> pl.LazyFrame:
    sizes = []

    def count(rows: pl.DataFrame) -> pl.DataFrame:
        sizes.append(rows.estimated_size())
        if sum(sizes) > _MOST_BYTES_WITH_SETUPS:
            raise InputError(
                f"With its setup times the answer is over {_MOST_BYTES_WITH_SETUPS // 10**6} MB. "
                "Choose fewer instances with WHERE, or reduce the setups, as array_sum(setup_times) does."
            )
        return rows

    return answer.map_batches(count, streamable=True)
