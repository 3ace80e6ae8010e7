"""The report's sections. One that has nothing to show is left out."""

from dataclasses import replace

import polars as pl
from altair.utils.schemapi import debug_mode

from ..charts.classes import effects_chart, heat_map
from ..charts.differences import critical_difference_chart, pairs_chart
from ..charts.evidence import agreement_chart, paper_chart
from ..charts.lines import convergence_chart, profile_chart
from ..charts.standings import ranking_chart, tradeoff_chart
from ..charts.style import PALETTE, Chart, specification
from ..comparison import Comparison
from ..ranking.rank import Names, rank_results, split_by
from ..statistics.curves import MOST_TRACED_INSTANCES, convergence, profiles
from ..statistics.significance import ALPHA, critical_difference
from ..text.layout import ranking_sheet, tests_sheet
from ..text.published import agreement, paper_sheets
from ..wording import counted, fixed, p_clause
from .appendix import facts, failures, provenance
from .evidence import Evidence
from .findings import findings
from .page import CaptionedSheet, Figure, PageSection, Report

_MOST_ROWS = 40
_MOST_TABLE_ROWS = 3000
_HEAT_MAP_COLUMNS = 20
_GLOSSARY = (
    "RDI: 0 for the best and 100 for the worst algorithm on an instance. ACT: mean CPU time. ARPT: CPU time "
    "relative to the mean on the instance. The best values are bold."
)


def build_report(overall: Comparison, by: Names = None) -> Report:
    """`overall` is the comparison over all instances. `by` adds a ranking per class."""
    evidence = Evidence(overall)
    # Altair otherwise checks each part against the schema as it is made, which takes seconds.
    with debug_mode(False):
        sections = [
            _ranking(evidence, by),
            _tradeoff(evidence),
            _classes(evidence),
            _significance(evidence),
            _profiles(evidence),
            _convergence(evidence),
            _parameters(evidence),
            _paper(evidence),
            failures(evidence.results.study),
            provenance(evidence.results),
        ]
    return Report(
        overall, facts(evidence.scores), findings(evidence), [section for section in sections if section]
    )


def _figure(name: str, chart: Chart, caption: str) -> Figure:
    return Figure(name, specification(chart), caption)


def _cut(shown: int, total: int) -> str:
    return f" These are the best {shown} of {total} algorithms." if shown < total else ""


def _ranking(evidence: Evidence, by: Names) -> PageSection:
    comparison, shown = evidence.comparison, evidence.measured.head(_MOST_ROWS)
    text = (
        "The ARPD is the average relative percentage deviation from "
        f"{evidence.scores.reference.description}. Lower is better. An algorithm's seeds are averaged on "
        "each instance first."
    )
    section = PageSection(
        "Ranking",
        [text],
        tables=[CaptionedSheet(f"All measures. {_GLOSSARY}", comparison.sheet(), latex=True)],
    )
    if not shown.is_empty():
        cut = _cut(shown.height, evidence.measured.height)
        caption = f"The ARPD with its 95% interval over the instances.{cut}"
        section.figures.append(_figure("ranking", ranking_chart(shown), caption))
    if names := [name for part in split_by(evidence.results, by) for name in part]:
        grouped = rank_results(
            evidence.results, by, evidence.scores.reference.name, comparison.ranking.common
        )
        if grouped.table.height > _MOST_TABLE_ROWS:
            section.paragraphs.append(
                f"The ranking by {', '.join(names)} is too long for this page: use shopbench rank."
            )
        else:
            sheet = replace(ranking_sheet(grouped, comparison.published), notes=comparison.qualifications())
            section.tables.append(
                CaptionedSheet(
                    f"The ranking by {', '.join(names)}.", sheet, grouped.table.height > 60, latex=True
                )
            )
    return section


def _tradeoff(evidence: Evidence) -> PageSection | None:
    if evidence.ranked.height < 2:
        return None
    caption = (
        "An algorithm is efficient if no other is at least as good in both ARPD and ARPT, and better in one. "
        "The ARPT gives small and large instances the same weight. Point at a dot for its name and mean time."
    )
    return PageSection(
        "Quality against time", figures=[_figure("quality-time", tradeoff_chart(evidence.ranked), caption)]
    )


def _classes(evidence: Evidence) -> PageSection | None:
    labels = evidence.measured["algorithm"].head(_MOST_ROWS).to_list()
    sheets: list[dict[str, pl.DataFrame]] = []
    for name, table in evidence.classes.items():
        if (
            not sheets
            or sum(part["level"].n_unique() for part in [*sheets[-1].values(), table]) > _HEAT_MAP_COLUMNS
            or any("×" in key for key in sheets[-1])
        ):
            sheets.append({})
        sheets[-1][name] = table
    rest = f"Darker is worse, and each column's best is bold.{_cut(len(labels), evidence.measured.height)}"
    figures = [
        _figure(f"classes-{number}", heat_map(tables, labels), f"The ARPD (%) by {', '.join(tables)}. {rest}")
        for number, tables in enumerate(sheets, start=1)
    ]
    return PageSection("Instance classes", figures=figures) if figures else None


def _significance(evidence: Evidence) -> PageSection | None:
    pairs, ranked = evidence.pairs, evidence.ranked
    if pairs.is_empty():
        return None
    labels = pl.concat([pairs["first"], pairs["second"]]).unique(maintain_order=True).to_list()
    instances, cut = ranked["instances"][0], _cut(len(labels), ranked.height)
    paragraphs = [
        f"Friedman's test over {ranked.height} algorithms and {counted(instances, 'instance')} gives χ² = "
        f"{fixed(row['statistic'], 1)} and {p_clause(row['p'])}. The instances agree on the order with "
        f"Kendall's W = {fixed(row['effect'])}, where 1 is full agreement."
        for row in evidence.tests.filter(test="Friedman").to_dicts()
    ]
    tested = ranked.filter(pl.col("algorithm").is_in(labels))
    diagram = critical_difference_chart(tested, pairs, critical_difference(ranked.height, instances))
    bars = (
        "Critical-difference diagram. An orange bar joins algorithms that Wilcoxon's signed-rank test with "
        "Holm's correction cannot tell apart at the 5% level, and a dashed line only the two at its ends. CD is "
        f"Nemenyi's critical difference, for scale.{cut}"
    )
    cells = (
        "How consistently the row beats the column: the rank-biserial correlation, which is −1 if it wins "
        f"wherever they differ. Grey pairs do not differ significantly.{cut}"
    )
    figures = [_figure("critical-difference", diagram, bars)]
    if len(labels) > 2 and (pairs["p_holm"] < ALPHA).any():
        figures.append(_figure("pairs", pairs_chart(labels, pairs), cells))
    table = CaptionedSheet(
        "Every test. A negative effect favours the first of a pair.", tests_sheet(evidence.tests), folded=True
    )
    return PageSection("Significance", paragraphs, figures, [table])


def _profiles(evidence: Evidence) -> PageSection | None:
    labels = evidence.measured["algorithm"].head(_MOST_ROWS).to_list()
    if len(labels) < 2 or evidence.ranked.is_empty():
        return None
    grey = f" All but the best {len(PALETTE)} are grey." if len(labels) > len(PALETTE) else ""
    caption = (
        "The share of instances on which an algorithm is within a given gap of the best one. Higher is "
        f"better.{_cut(len(labels), evidence.measured.height)}{grey}"
    )
    chart = profile_chart(profiles(evidence.scores, labels), labels)
    return PageSection("Performance profiles", figures=[_figure("profiles", chart, caption)])


def _convergence(evidence: Evidence) -> PageSection | None:
    if evidence.ranked.is_empty():
        return None
    curves = convergence(evidence.scores, evidence.ranked["algorithm"].to_list(), len(PALETTE))
    if curves.is_empty():
        return None
    sampled = evidence.scores.used.sum() > MOST_TRACED_INSTANCES
    caption = (
        f"The ARPD of the best schedules so far, for up to {len(PALETTE)} of the best algorithms that "
        "record their improvements. A curve begins when all of its runs have a schedule, and ends with the "
        "longest." + (f" It covers a sample of up to {MOST_TRACED_INSTANCES} instances." if sampled else "")
    )
    return PageSection("Convergence", figures=[_figure("convergence", convergence_chart(curves), caption)])


def _parameters(evidence: Evidence) -> PageSection | None:
    if not evidence.effects:
        return None
    caption = (
        "The ARPD at each level, averaged over the other parameters, with its 95% interval. Above each "
        "panel are the paired test over the instances (Wilcoxon's for two levels, else Friedman's) and its effect size."
    )
    return PageSection(
        "Parameter effects", figures=[_figure("parameters", effects_chart(evidence.effects), caption)]
    )


def _paper(evidence: Evidence) -> PageSection | None:
    published = evidence.comparison.published
    figures = published.drop_nulls("ours")
    if figures.is_empty():
        return None
    tables = [
        CaptionedSheet(f"{caption}.", sheet, folded=True, latex=True)
        for caption, sheet in paper_sheets(published)
    ]
    section = PageSection("Beside the paper", agreement(published), tables=tables)
    quality = figures.filter(~pl.col("measure").is_in(["act", "arpt"])).partition_by(
        "source", "where", "measure"
    )
    broadest = max(
        quality, key=lambda rows: (rows.height > 2, rows["instances"].max()), default=figures.clear()
    )
    if not broadest.is_empty():
        shown = broadest.sort("paper").head(_MOST_ROWS)
        caption = (
            f"{shown['source'][0]} (instances: {shown['where'][0]}).{_cut(shown.height, broadest.height)}"
        )
        section.figures.append(_figure("paper", paper_chart(shown), caption))
    if figures.height > broadest.height:
        caption = "Every published figure against ours. They are equal on the dashed line."
        section.figures.append(_figure("paper-figures", agreement_chart(figures), caption))
    return section
