"""What a reader must know before trusting a ranking."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from ...problems import Status
from ..ranking.rank import Ranking
from ..ranking.scores import Scores
from ..reading.results import Results
from ..reading.study import Study
from ..wording import counted, duration, fixed, listing

_MOST_EXPLAINED = 4


def notes(ranking: Ranking) -> list[str]:
    results, scores = ranking.results, ranking.scores
    return [
        *_progress(results, scores),
        *_unsolved_runs(results.study),
        *_left_out(scores),
        *_unranked(scores),
        *_references(scores),
        *_budgets(results),
        *_environments(results.study),
        *_versions(results.study),
        *_other_campaigns(results.study),
    ]


def entrant_origins(study: Study) -> pl.DataFrame:
    """The study's `origins`, for its entrants only and under their present labels."""
    labels = pl.col("algorithm_id").replace_strict(study.labels, default=None, return_dtype=pl.String)
    return study.origins.with_columns(algorithm=labels).drop_nulls("algorithm")


def _progress(results: Results, scores: Scores) -> Iterator[str]:
    if len(results.study.campaigns) == 1:
        campaign, stored, instances = results.study.campaigns[0], results.cells.runs.sum(), len(scores.used)
        if stored < (campaign["planned_runs"] or 0):
            yield (
                f"The campaign is not finished: {stored:,} of its {campaign['planned_runs']:,} runs are "
                "stored."
            )
        if instances > (campaign["planned_instances"] or instances):
            yield (
                f"The campaign's latest start planned {counted(campaign['planned_instances'], 'instance')}; "
                f"the ranking covers all {instances:,} that the store holds for it."
            )
    if waiting := int(scores.waiting.sum()):
        yield f"Left out until every algorithm has run on them: {counted(waiting, 'instance')}."


def _unsolved_runs(study: Study) -> Iterator[str]:
    origins = entrant_origins(study)
    for status in Status:
        rows = origins.filter(status=status.value)
        if not status.solved and not rows.is_empty():
            counts = rows.group_by("algorithm").agg(pl.col("runs").sum())
            counts = counts.sort("runs", "algorithm", descending=[True, False])
            who = listing(f"{label} ({runs:,})" for label, runs in counts.rows())
            yield f"{counted(int(rows['runs'].sum()), 'run')} ended as {status.value}: {who}."


def _left_out(scores: Scores) -> Iterator[str]:
    solved = (~np.isnan(scores.results.cells.cost) & scores.results.listed).any(axis=1)
    reasons = {
        "no algorithm has a schedule": ~scores.waiting & ~solved,
        f"the reference {scores.reference.name} has no schedule": ~scores.waiting & solved & ~scores.eligible,
        "some algorithm has no schedule": scores.eligible & ~scores.used,
    }
    for reason, instances in reasons.items():
        if instances.any():
            yield (
                f"Left out for all algorithms: {counted(int(instances.sum()), 'instance')} for which "
                f"{reason}."
            )


def _unranked(scores: Scores) -> Iterator[str]:
    """Say what each incomplete algorithm's figures cover, and how the leader does on those very instances."""
    results, deviations = scores.results, scores.deviations
    columns = np.flatnonzero(results.listed & ~scores.ranked.all(axis=0) & ~np.isnan(deviations).all(axis=0))
    if idle := [
        label for label, runs in zip(results.labels, results.cells.runs.T, strict=True) if not runs.any()
    ]:
        yield f"No runs yet: {listing(idle)}."
    if not len(columns):
        return
    if len(columns) > _MOST_EXPLAINED or len(scores.groups) > 1 or not scores.ranked.any():
        who = listing(results.labels[column] for column in columns)
        yield f"Not ranked where schedules are missing, with figures over the solved instances only: {who}."
    else:
        leader = np.where(scores.ranked[0], np.nansum(deviations, axis=0), np.inf).argmin()
        for column in columns:
            solved = ~np.isnan(deviations[:, column])
            yield (
                f"{results.labels[column]} is not ranked: its figures cover only {solved.sum():,} of the "
                f"{scores.used.sum():,} instances. On those its ARPD is "
                f"{fixed(deviations[solved, column].mean())}, and that of {results.labels[leader]} is "
                f"{fixed(deviations[solved, leader].mean())}."
            )
    if scores.ranked.any():
        yield "--common ranks all algorithms on the instances that all of them solved."


def _references(scores: Scores) -> Iterator[str]:
    instances = scores.results.instances
    zero = scores.reference.costs == 0
    if (np.abs(scores.deviations[zero]) > 0).any():
        yield (
            f"The reference is 0 on {counted(int((zero & scores.used).sum()), 'instance')}. A deviation "
            "there is divided by 1, so each unit counts 100%. The RDI and the mean rank do not depend on "
            "this."
        )
    if scores.reference.name == "best-known" and (unknown := instances["known"].null_count()):
        yield f"There is no best-known value for {counted(unknown, 'instance')}."
    if doubted := instances.filter(pl.col("known") < pl.col("bound"))["instance"].sort().to_list():
        yield f"A run's bound rules out the best-known value of {listing(doubted)}: one of the two is wrong."


def _budgets(results: Results) -> Iterator[str]:
    listed = [label for label, shown in zip(results.labels, results.listed, strict=True) if shown]
    origins = entrant_origins(results.study).filter(pl.col("algorithm").is_in(listed))
    limits = dict(zip(results.labels, results.time_limits, strict=True))
    budgets, cpus = [], []
    for label, iterations, count in (
        origins.select("algorithm", "iterations", "cpus").unique().sort(pl.all()).rows()
    ):
        parts = [] if iterations is None else [counted(iterations, "iteration")]
        parts += [] if np.isnan(limits[label]) else [duration(limits[label])]
        budgets += [(label, " or ".join(parts))] if parts else []
        cpus.append((label, counted(count or 1, "CPU")))
    yield from _differences("Budgets differ (time limits are means over the instances)", budgets)
    yield from _differences("The CPUs per run differ", cpus)


def _differences(heading: str, values: list[tuple[str, str]]) -> Iterator[str]:
    labels: dict[str, dict[str, None]] = {}
    for label, value in values:
        labels.setdefault(value, {})[label] = None
    if len(labels) > 1:
        yield f"{heading}: {'; '.join(f'{value} for {listing(who, 3)}' for value, who in labels.items())}."


def environments(study: Study) -> pl.DataFrame:
    """The environments that the entrants ran in, with the number of `runs` in each."""
    counts = entrant_origins(study).group_by("environment_id").agg(pl.col("runs").sum())
    known = study.store.scan("environments").collect()
    return known.join(counts, on="environment_id").sort("runs", "environment_id", descending=True)


def _environments(study: Study) -> Iterator[str]:
    used = environments(study)
    if len(cpus := used["cpu"].drop_nulls().unique().sort()) > 1:
        yield f"The runs come from {len(cpus)} kinds of CPU, so times are not comparable: {listing(cpus)}."
    if len(releases := used["shopbench"].drop_nulls().unique().sort()) > 1:
        yield f"The runs come from {len(releases)} versions of shopbench: {listing(releases)}."


def _versions(study: Study) -> Iterator[str]:
    if mixed := [entrant.label for entrant in study.entrants if len(entrant.ids) > 1]:
        yield (
            "Runs with different versions, parameters or budgets share a label and are averaged: "
            f"{listing(mixed)}."
        )
    labels = study.labels
    replaced = study.origins.filter(
        ~pl.col("algorithm_id").is_in(list(labels)),
        pl.col("algorithm").is_in(list(labels.values())),
        pl.col("campaign_id").is_in(study.campaign_ids),
    )
    if not replaced.is_empty():
        who = listing(replaced["algorithm"].unique().sort())
        yield (
            f"Left out: {counted(int(replaced['runs'].sum()), 'run')} of an earlier version or setting of "
            f"{who}."
        )
    versions: dict[str, set[str | None]] = {}
    for entrant in study.entrants:
        versions.setdefault(entrant.name, set()).add(entrant.version)
    if several := [name for name, found in versions.items() if len(found) > 1]:
        yield f"More than one version is ranked of {listing(several)}."


def _other_campaigns(study: Study) -> Iterator[str]:
    if study.others:
        others = listing(f"{row['name']} ({row['problem']})" for row in study.others)
        yield (
            f"The store also holds {others}. Choose with --campaign, or join a problem's campaigns with "
            "--problem."
        )
