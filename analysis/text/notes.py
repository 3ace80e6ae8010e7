"""What a reader must know before trusting a ranking."""

from collections.abc import Iterator
from itertools import compress
from typing import NamedTuple

import numpy as np
import polars as pl

from ...problems import Status
from ...storage.statuses import SOLVED
from ..ranking.rank import Ranking
from ..ranking.references import proven
from ..ranking.scores import Scores
from ..reading.results import Results
from ..reading.study import Study
from ..wording import counted, duration, fixed, listing

_MOST_EXPLAINED = 4
_ON_STARVING = ' On a busy machine, clock = "cpu" gives every run its time.'


class Caution(NamedTuple):
    """A sentence, and the algorithms whose rows it concerns; none stands for all."""

    text: str
    labels: frozenset[str] = frozenset()


def cautions(ranking: Ranking) -> list[Caution]:
    """They depend on the study's own runs alone, but for a proof that the reference takes from elsewhere."""
    results, scores, study = ranking.results, ranking.scores, ranking.results.study
    general = [
        *_progress(results, scores),
        *dict.fromkeys(note for campaign in study.campaigns for note in campaign.notes),
        *_left_out(scores),
        *_references(scores),
        *_budgets(results),
        *_environments(study),
        *_versions(study),
    ]
    incomplete = frozenset(compress(scores.results.labels, np.ravel(~scores.ranked.all(axis=0))))
    gaps = [Caution(text, incomplete) for text in _unranked(scores)]
    return [*_unsolved_runs(results), *_unfair_times(results), *gaps, *map(Caution, general)]


def _progress(results: Results, scores: Scores) -> Iterator[str]:
    if len(results.study.campaigns) == 1:
        campaign, stored, instances = (
            results.study.campaigns[0],
            results.study.origins["runs"].sum(),
            len(scores.used),
        )
        if stored < campaign.planned_runs:
            yield f"The campaign is not finished: {stored:,} of its {campaign.planned_runs:,} runs are stored."
        if instances > campaign.planned_instances > 0:
            yield (
                f"The campaign planned {counted(campaign.planned_instances, 'instance')}, but the ranking covers "
                f"{instances:,}: an earlier release started it, and did not record which. Run it again to record them."
            )
    if waiting := int(scores.waiting.sum()):
        yield f"Left out until every algorithm has run on them: {counted(waiting, 'instance')}."


def _unsolved_runs(results: Results) -> Iterator[Caution]:
    origins, cells = results.study.origins, results.cells
    for status in Status:
        if not status.solved and len(rows := origins.filter(status=status.value)):
            counts = dict(rows.group_by("algorithm").agg(pl.col("runs").sum()).rows())
            yield _tally(counts, f"ended as {status.value}")
    # A seed without a schedule, beside one that has a schedule.
    unsolved = set(origins.filter(~SOLVED)["algorithm"])
    columns = [column for column, label in enumerate(results.labels) if label in unsolved]
    repeated = [
        column for column in columns if ((cells.runs[:, column] > 1) & ~np.isnan(cells.cost[:, column])).any()
    ]
    if labels := [results.labels[column] for column in repeated]:
        text = "Where only some seeds have a schedule, each of the others counts as the worst schedule on that instance."
        yield Caution(text, frozenset(labels))


def _unfair_times(results: Results) -> Iterator[Caution]:
    for matrix, what, advice in (
        (results.cells.overruns, "overran, taking over 110% of the time limit", ""),
        (results.cells.starved, "starved, getting under 80% of the CPU time that was due", _ON_STARVING),
    ):
        if counts := {
            label: int(runs) for label, runs in zip(results.labels, matrix.sum(axis=0), strict=True) if runs
        }:
            yield _tally(counts, what, advice)


def _tally(counts: dict[str, int], what: str, advice: str = "") -> Caution:
    order = sorted(counts, key=lambda label: (-counts[label], label))
    who = listing(f"{label} ({counts[label]:,})" for label in order)
    return Caution(f"{counted(sum(counts.values()), 'run')} {what}: {who}.{advice}", frozenset(counts))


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
    if borrowed := int((proven(scores.results, scores.reference) & instances["borrowed"].to_numpy()).sum()):
        yield (
            f"The proven optimum of {counted(borrowed, 'instance')} comes from other campaigns' runs in the store, or "
            "from an earlier start's. --reference best does without them."
        )
    bound = pl.col("own_bound" if scores.reference.name == "best" else "bound")
    if doubted := instances.filter(pl.col("known") < bound)["instance"].sort().to_list():
        yield f"A run's bound rules out the best-known value of {listing(doubted)}: one of the two is wrong."


def _budgets(results: Results) -> Iterator[str]:
    listed = [label for label, shown in zip(results.labels, results.listed, strict=True) if shown]
    origins = results.study.origins.filter(pl.col("algorithm").is_in(listed))
    limits = dict(zip(results.labels, results.time_limits, strict=True))
    budgets, cpus = [], []
    for label, iterations, count, clock in (
        origins.select("algorithm", "iterations", "cpus", "clock").unique().sort(pl.all()).rows()
    ):
        parts = [] if iterations is None else [counted(iterations, "iteration")]
        parts += (
            [] if np.isnan(limits[label]) else [duration(limits[label]) + " of CPU time" * (clock == "cpu")]
        )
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
    counts = study.origins.group_by("environment_id").agg(pl.col("runs").sum())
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
    versions: dict[str, set[str | None]] = {}
    for entrant in study.entrants:
        versions.setdefault(entrant.name, set()).add(entrant.version)
    if several := [name for name, found in versions.items() if len(found) > 1]:
        yield f"More than one version is ranked of {listing(several)}."
