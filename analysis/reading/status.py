"""How far a store's campaigns have come, and why runs have failed."""

import polars as pl

from ...problems import Status
from ...storage.starts import current, read_starts
from ...storage.statuses import FAILED, SOLVED, UNCHECKED
from ...storage.store import Store
from .fairness import OVERRUN, STARVED
from .study import Study, choose_study


def studies(store: Store) -> list[Study]:
    """Each campaign as it was last started, by name."""
    starts = sorted(
        current(read_starts(store.scan("campaigns"))), key=lambda start: (start.name, start.problem)
    )
    return [choose_study(store, start.name, start.problem) for start in starts]


def progress(campaigns: list[Study]) -> pl.DataFrame:
    """A row for each campaign, which counts the runs that it plans."""
    marks = {
        "optimal": pl.col("status") == Status.OPTIMAL.value,
        "failed": FAILED,
        "overruns": OVERRUN,
        "starved": STARVED,
    }
    rows = []
    for study in campaigns:
        [start] = study.campaigns
        totals = study.runs().select(pl.len(), **{name: mark.sum() for name, mark in marks.items()}).collect()
        rows.append(
            (
                start.name,
                start.problem,
                start.planned_runs,
                *totals.row(0),
                f"{start.started_at:%Y-%m-%d %H:%M} UTC",
            )
        )
    return pl.DataFrame(
        rows, ["campaign", "problem", "planned", "stored", *marks, "last started"], orient="row"
    )


def without_schedule(campaigns: list[Study]) -> pl.DataFrame:
    """A row for each campaign, algorithm and status of the runs that have no schedule, with the first of them."""
    first = pl.col("instance", "message").sort_by("instance", "seed").first()
    tables = [
        study.runs()
        .filter(~SOLVED, ~UNCHECKED)
        .group_by("algorithm", "status")
        .agg(pl.len().alias("runs"), first)
        .select(pl.lit(study.name).alias("campaign"), pl.all())
        .with_columns(pl.col("message").fill_null("").str.extract(r"^(.{0,200})"))
        .sort("algorithm", "status")
        .collect()
        for study in campaigns
    ]
    return pl.concat(tables) if tables else pl.DataFrame()
