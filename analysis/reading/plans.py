"""The instances of a campaign's start: as its plan lists them, or as far as a store of format 1 tells."""

from fnmatch import fnmatch
from pathlib import PurePath
from typing import Any

import polars as pl

from ...problems import PROBLEMS, InputError, canonical
from ...storage.starts import Start, algorithm_ids
from ...storage.store import Store
from .instances import factor_table, matching

_COLUMNS = ("instance_id", "instance", "source", "jobs", "machines", "factors", "best_known", "decimals")
_NO_FILTERS = ("generator", "suite", "files", "names", "count", "seed")


def planned_instances(store: Store, start: Start, history: list[Start], runs: pl.LazyFrame) -> pl.DataFrame:
    if start.plan_id is None:
        return _inferred(store, start, history, runs).select(_COLUMNS)
    plan = store.scan("plans").filter(plan_id=start.plan_id).select(_COLUMNS).collect()
    if plan.height != start.planned_instances:
        raise InputError(
            f"{store.location} lacks the plan of {start.name}. Run that campaign again, which records it."
        )
    return plan


def planned_notes(store: Store, start: Start, instances: pl.DataFrame) -> list[str]:
    """What was found in the start's input. Format 1 did not keep that, but its instances show ignored weights."""
    if start.plan_id or start.problem_id or "weights" in PROBLEMS[start.problem].uses:
        return start.notes
    weighted = store.scan("instances").filter(
        (pl.col("weights").list.min() != 1) | (pl.col("weights").list.max() != 1)
    )
    found = (
        weighted.select("instance_id").join(instances.lazy(), on="instance_id", how="semi").head(1).collect()
    )
    return [f"{start.problem} ignores weights."] * found.height


def _inferred(store: Store, start: Start, history: list[Start], runs: pl.LazyFrame) -> pl.DataFrame:
    """Format 1 kept the campaign file, the number of instances, and which start made each run."""
    seen = _seen(store, start, history, runs)
    if not start.campaign_id or seen["latest"].sum() == start.planned_instances:
        return seen.filter("latest") if start.campaign_id else seen
    candidates = seen.filter(pl.col("earlier") | pl.col("covered"))
    tables = start.definition.get("instances") or []
    fits = pl.any_horizontal(pl.col("source") == "python", *(_listed(candidates, table) for table in tables))
    likely = candidates.filter(pl.col("latest") | fits)
    if likely.height > start.planned_instances:  # an edited file left two instances of one name
        likely = likely.sort("first_run", descending=True).filter(
            pl.struct("source", "instance").is_first_distinct()
        )
    if likely.height > start.planned_instances:
        likely = likely.filter(pl.col("earlier") | (pl.col("earlier").sum() < start.planned_instances))
    # An instance that was first stored from another source does not show its own.
    return candidates if candidates.height <= start.planned_instances or likely.is_empty() else likely


def _seen(store: Store, start: Start, history: list[Start], runs: pl.LazyFrame) -> pl.DataFrame:
    """The instances on which the start's algorithms have runs.

    `latest` says that this start made one, `earlier` that any start of its campaign did, and `covered` that every
    algorithm has one.
    """
    ids = list(algorithm_ids([start]))
    same_name = [each.campaign_id for each in history if each.name == start.name]
    seen = (
        runs.filter(pl.col("algorithm_id").is_in(ids))
        .group_by("instance_id")
        .agg(
            pl.col("instance", "jobs", "machines").first(),
            latest=(pl.col("campaign_id") == start.campaign_id).any(),
            earlier=pl.col("campaign_id").is_in(same_name).any(),
            covered=pl.len() >= sum(len(each.seeds or [0]) for each in start.algorithms),
            first_run=pl.col("finished_at").min(),
        )
    )
    described = store.scan("instances").select("instance_id", "source", "factors", "best_known", "decimals")
    return seen.collect().join(described.collect(), on="instance_id", how="left")


def _listed(instances: pl.DataFrame, table: dict[str, Any]) -> pl.Series:
    """Which instances a table of the campaign file seems to give."""
    source, name = pl.col("source"), pl.col("instance")
    filters = {key: value for key, value in table.items() if key not in _NO_FILTERS}
    if generator := table.get("generator"):
        ending = name.str.extract_groups(r"_s(\d+)_(\d+)$").struct
        fits = source.is_in([generator.rpartition(":")[2], canonical(generator)])
        fits &= (ending[0] == str(table.get("seed", 1))) & (ending[1].cast(pl.Int64) <= table.get("count", 1))
    elif suite := table.get("suite"):
        fits = source == canonical(suite)
    else:
        patterns = [PurePath(each).name if PurePath(each).suffix else "*" for each in table["files"]]
        files = [
            each
            for each in instances["source"].drop_nulls().unique()
            if any(fnmatch(each, pattern) for pattern in patterns)
        ]
        fits, filters = source.is_in(files), {}
    if names := table.get("names"):
        fits &= name.is_in(names)
    return instances.select(fits.fill_null(False)).to_series() & matching(factor_table(instances), filters)
