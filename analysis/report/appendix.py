"""The runs that gave no schedule, and where the results come from."""

import json

import numpy as np
import polars as pl

from ...storage.statuses import SOLVED, UNCHECKED
from ..charts.evidence import failure_chart
from ..charts.figure import Figure
from ..charts.style import specification
from ..ranking.references import proven
from ..ranking.scores import Scores
from ..reading.results import Results
from ..reading.study import Study
from ..text.formats import Sheet
from ..text.origins import environments
from ..wording import counted, duration, level_text, significant
from .page import CaptionedSheet, PageSection

_MOST_FAILURES = 40
_LONGEST_MESSAGE = 300


def facts(scores: Scores) -> dict[str, str]:
    """The figures under the title."""
    results, cells = scores.results, scores.results.cells
    seconds = float(np.nansum(cells.seconds * (cells.runs - cells.failed), where=~results.imported))
    sizes = {
        "algorithm": results.listed.sum(),
        "instance": results.instances.height,
        "seed": int(cells.runs.max()),
        "run": int(results.study.origins["runs"].sum()),
    }
    return {
        **{noun + "s" * int(size != 1): f"{size:,}" for noun, size in sizes.items()},
        "failed": f"{cells.failed.sum():,}",
        "proved optimal": f"{proven(results, scores.reference).sum():,}",
        "CPU time": duration(seconds) if seconds < 3600 else f"{significant(seconds / 3600)} h",
    }


def failures(study: Study) -> PageSection:
    if study.origins.filter(~SOLVED, ~UNCHECKED).is_empty():
        bare = (
            ""
            if study.origins.filter(UNCHECKED).is_empty()
            else " Values without a sequence could not be checked."
        )
        return PageSection("Failures", [f"Every run gave a schedule that passed the check.{bare}"])
    example = pl.concat_str(
        "instance",
        pl.col("message").str.strip_chars().str.tail(_LONGEST_MESSAGE),
        separator=": ",
        ignore_nulls=True,
    )
    unsolved = study.runs().filter(~SOLVED, ~UNCHECKED).with_columns(example=example)
    counts = (
        unsolved.group_by("algorithm", "status")
        .agg(pl.len().alias("runs"), pl.col("example").min())
        .collect()
    )
    counts = counts.sort("runs", "algorithm", "status", descending=[True, False, False])
    most = counts["algorithm"].unique(maintain_order=True).head(_MOST_FAILURES)
    chart = failure_chart(counts.filter(pl.col("algorithm").is_in(most.implode())))
    caption = "Grey is no failure: the algorithm declined the instance, or found nothing in time."
    table = CaptionedSheet(
        "Runs without a schedule, with one example each.", Sheet.of(counts.rename(str.capitalize))
    )
    return PageSection(
        "Failures", figures=[Figure("failures", specification(chart), caption)], tables=[table]
    )


def provenance(results: Results) -> PageSection:
    study = results.study
    paragraphs = [
        f"Campaign {start.name} ({start.campaign_id}) plans {counted(start.planned_runs, 'run')}"
        + (f" and was last started on {start.started_at:%Y-%m-%d at %H:%M} UTC." if start.started_at else ".")
        for start in study.campaigns
        if start.campaign_id
    ]
    used = environments(study)
    packages = [
        ", ".join(f"{name} {release}" for name, release in json.loads(text or "{}").items())
        for text in used["packages"]
    ]
    machines = used.select(
        CPU="cpu",
        Platform="platform",
        Python="python",
        shopbench="shopbench",
        Commit=pl.col("commit").str.head(10),
        Runs="runs",
        Packages=pl.Series(packages, dtype=pl.String),
    )
    sources = results.instances.group_by(Source="source").agg(
        Instances=pl.len(), Jobs=_range("jobs"), Machines=_range("machines")
    )
    tables = [
        CaptionedSheet("Environments.", Sheet.of(machines)),
        CaptionedSheet("Instances.", Sheet.of(sources.sort("Source").head(200)), folded=sources.height > 10),
        CaptionedSheet("Algorithms.", _algorithms(results), folded=True),
    ]
    definition = {key: value for key, value in study.definition.items() if key != "published"}
    listings = (
        {"The campaign's definition": json.dumps(definition, indent=2, ensure_ascii=False)}
        if definition
        else {}
    )
    return PageSection("Provenance", paragraphs, tables=tables, listings=listings)


def _range(column: str) -> pl.Expr:
    low, high = pl.col(column).min(), pl.col(column).max()
    return pl.when(low == high).then(low.cast(pl.String)).otherwise(pl.format("{} to {}", low, high))


def _algorithms(results: Results) -> Sheet:
    rows = [
        [
            entrant.label,
            entrant.name,
            entrant.version or "",
            ", ".join(f"{name}={level_text(level)}" for name, level in entrant.parameters.items()),
            "" if np.isnan(limit) else duration(limit),
            f"{runs:,}",
        ]
        for entrant, limit, runs in zip(
            results.study.entrants, results.time_limits, results.cells.runs.sum(axis=0), strict=True
        )
    ]
    return Sheet(
        ["Label", "Algorithm", "Version", "Parameters", "Mean time limit", "Runs"],
        rows,
        [False] * 4 + [True] * 2,
    )
