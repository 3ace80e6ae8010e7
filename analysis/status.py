"""How far a store's campaigns have come, and why runs have failed."""

import json

import polars as pl

from ..problems import Status
from ..storage.store import Store

_FAILED = pl.col("status").is_in([str(status) for status in Status if status.failed])


def progress(store: Store) -> pl.DataFrame:
    """A row for each campaign as it was last started. `stored` counts every run of its algorithms and seeds."""
    campaigns = store.scan("campaigns").sort("started_at").unique(["name", "problem"], keep="last").collect()
    counts = (
        store.scan("runs")
        .group_by("algorithm_id", "seed")
        .agg(stored=pl.len(), optimal=(pl.col("status") == Status.OPTIMAL.value).sum(), failed=_FAILED.sum())
        .collect()
    )
    rows = []
    for campaign in campaigns.sort("name", "problem").to_dicts():
        slots = [
            (each["algorithm_id"], seed)
            for each in json.loads(campaign["algorithms"])
            for seed in each["seeds"]
        ]
        own = pl.DataFrame(slots, counts.select("algorithm_id", "seed").schema, orient="row")
        totals = counts.join(own, on=own.columns).select("stored", "optimal", "failed").sum().row(0)
        started = f"{campaign['started_at']:%Y-%m-%d %H:%M} UTC"
        rows.append((campaign["name"], campaign["problem"], campaign["planned_runs"], *totals, started))
    header = ["campaign", "problem", "planned", "stored", "optimal", "failed", "last started"]
    return pl.DataFrame(rows, header, orient="row")


def without_schedule(store: Store) -> pl.DataFrame:
    """A row for each algorithm and status of the runs that have no schedule, with the first of them."""
    first = pl.col("instance", "message").sort_by("instance", "seed").first()
    return (
        store.scan("runs")
        .filter(pl.col("objective").is_null())
        .group_by("algorithm", "status")
        .agg(pl.len().alias("runs"), first)
        .with_columns(pl.col("message").fill_null("").str.extract(r"^(.{0,200})"))
        .sort("algorithm", "status")
        .collect()
    )
