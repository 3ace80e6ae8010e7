"""A study's instances: what the whole store knows about each one's optimum, and their factors."""

import json
from collections.abc import Mapping
from typing import Any

import polars as pl

from ...problems import Status
from ...storage.statuses import SOLVED
from ..wording import level_text
from .study import Study


def cost(study: Study, column: str = "objective") -> pl.Expr:
    """A column of objective values, negated for a problem that maximises, so that lower is always better."""
    return -pl.col(column) if study.maximise else pl.col(column)


def claimed_bound(study: Study) -> pl.Expr:
    """The cost that a run proves no schedule can beat. A replaced version proves nothing."""
    origins = study.origins.select("algorithm_id", "algorithm_name", "algorithm_version").unique()
    present = {(entrant.name, entrant.version) for entrant in study.entrants}
    names = {name for name, _ in present}
    replaced = [
        key for key, name, version in origins.rows() if name in names and (name, version) not in present
    ]
    trusted = (pl.col("status") != Status.INVALID.value) & ~pl.col("algorithm_id").is_in(replaced)
    optimal = pl.col("status") == Status.OPTIMAL.value
    return pl.when(trusted).then(pl.when(optimal).then(cost(study)).otherwise(cost(study, "bound")))


def load_instances(study: Study) -> pl.DataFrame:
    """One row per instance of the study, in a fixed order.

    Beside its names and sizes come three costs: `found` and `bound`, the best schedule and the tightest bound
    of any run in the store, and `known`, the published best.
    """
    entrant = pl.col("algorithm_id").is_in(list(study.labels))
    own = entrant & pl.col("campaign_id").is_in(study.campaign_ids) if study.others else entrant
    marked = study.problem_runs().with_columns(
        found=pl.when(SOLVED).then(cost(study)), bound=claimed_bound(study), own=own
    )
    seen = marked.group_by("instance_id").agg(
        pl.col("instance", "jobs", "machines").first(),
        pl.col("found").min(),
        pl.col("bound", "own").max(),
    )
    described = study.store.scan("instances").select(
        "instance_id", "source", "factors", "best_known", "decimals"
    )
    instances = _of_study(study, seen.collect()).join(described.collect(), on="instance_id", how="left")
    texts = instances["best_known"].drop_nulls().unique()
    known = {text: json.loads(text).get(study.problem) for text in texts}
    published = pl.col("best_known").replace_strict(known, default=None, return_dtype=pl.Int64)
    instances = instances.with_columns(known=published).with_columns(known=cost(study, "known"))
    return instances.drop("own", "best_known").sort("instance_id")


def _of_study(study: Study, seen: pl.DataFrame) -> pl.DataFrame:
    """The instances that the campaign ran, and those for which it could reuse all of another's runs."""
    own = seen.filter("own")
    if not study.others or own.height >= sum(row["planned_instances"] or 0 for row in study.campaigns):
        return own
    covered = study.runs().select("instance_id", "algorithm").unique().group_by("instance_id").len()
    reused = covered.filter(pl.col("len") == len(study.entrants)).collect()["instance_id"]
    return seen.filter(pl.col("own") | pl.col("instance_id").is_in(reused.implode()))


def factor_table(instances: pl.DataFrame) -> pl.DataFrame:
    """One column per factor, row for row with `instances`. Each distinct set of factors is parsed once."""
    texts = instances["factors"].fill_null("{}")
    distinct = texts.unique().sort()
    classes = [json.loads(text) for text in distinct]
    rows = texts.cast(pl.Enum(distinct)).to_physical()
    built_in = instances.select("jobs", "machines", "source", "instance")
    names = dict.fromkeys(name for factors in classes for name in factors if name not in built_in.columns)
    columns = [levels_series(name, [factors.get(name) for factors in classes]).gather(rows) for name in names]
    return built_in.with_columns(columns).select("jobs", "machines", *names, "source", "instance")


def levels_series(name: str, levels: list[Any]) -> pl.Series:
    """Numbers stay numbers; levels of mixed kinds become text."""
    kinds = {type(level) for level in levels if level is not None}
    if kinds == {int, float}:
        return pl.Series(name, levels, dtype=pl.Float64, strict=False)
    if len(kinds) > 1 or kinds & {list, dict}:
        levels = [None if level is None else level_text(level) for level in levels]
    return pl.Series(name, levels)


def matching(factors: pl.DataFrame, where: Mapping[str, Any]) -> pl.Series:
    """Which instances have, for each factor in `where`, its value or one of its values."""
    mask = pl.repeat(True, factors.height, eager=True)
    for name, wanted in where.items():
        if name not in factors.columns:
            return mask & False
        texts = {level_text(level) for level in (wanted if isinstance(wanted, list) else [wanted])}
        levels = factors[name].drop_nulls().unique()
        accepted = levels.filter(
            pl.Series([level_text(level) in texts for level in levels], dtype=pl.Boolean)
        )
        mask &= factors[name].is_in(accepted.implode()).fill_null(False)
    return mask
