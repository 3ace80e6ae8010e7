"""How far a store's campaigns have come, and why runs have failed."""

import json

import polars as pl

from ...problems import Status
from ...storage.statuses import FAILED
from ...storage.store import Store
from .instances import load_instances
from .study import Row, choose_study


def progress(store: Store) -> pl.DataFrame:
    """A row for each campaign as it was last started, which counts the runs of its algorithms and seeds."""
    campaigns = store.scan("campaigns").sort("started_at").unique(["name", "problem"], keep="last").collect()
    rows = []
    for campaign in campaigns.sort("name", "problem").to_dicts():
        optimal = pl.col("status") == Status.OPTIMAL.value
        totals = _runs_of(store, campaign).select(pl.len(), optimal=optimal.sum(), failed=FAILED.sum())
        started = f"{campaign['started_at']:%Y-%m-%d %H:%M} UTC"
        rows.append(
            (
                campaign["name"],
                campaign["problem"],
                campaign["planned_runs"],
                *totals.collect().row(0),
                started,
            )
        )
    header = ["campaign", "problem", "planned", "stored", "optimal", "failed", "last started"]
    return pl.DataFrame(rows, header, orient="row")


def _runs_of(store: Store, campaign: Row) -> pl.LazyFrame:
    """Another campaign may have run the same algorithms on other instances."""
    algorithms = json.loads(campaign["algorithms"])
    slots = [(each["algorithm_id"], seed) for each in algorithms for seed in each["seeds"]]
    planned = pl.LazyFrame(slots, {"algorithm_id": pl.String, "seed": pl.Int64}, orient="row")
    study = choose_study(store, campaign["name"], campaign["problem"])
    runs = study.stored.join(planned, on=["algorithm_id", "seed"])
    return runs.join(load_instances(study).lazy(), on="instance_id", how="semi") if study.others else runs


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
