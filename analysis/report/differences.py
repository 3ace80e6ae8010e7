"""The report's sections on which algorithms differ: over the whole campaign, or within each budget."""

from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from ..charts.differences import critical_difference_chart, pairs_chart
from ..charts.figure import ranking_figure
from ..statistics.significance import ALPHA, critical_difference
from ..text.layout import tests_sheet
from ..wording import counted, fixed, p_clause
from .evidence import Evidence
from .page import CaptionedSheet, PageSection, cut_to, figure


def differences(evidence: Evidence) -> Iterator[PageSection | None]:
    if evidence.by_budget is None:
        yield _significance(evidence, "Significance", "")
        return
    wide = replace(evidence.by_budget, layout="wide")
    section = PageSection(
        "Budgets", tables=[CaptionedSheet("The ARPD (%) at each budget.", wide.sheet(), latex=True)]
    )
    if wide.ranking.table["rank"].count():
        chart = ranking_figure(
            wide.ranking, "The ARPD at each budget, with its 95% interval over the instances.", []
        )
        section.figures.append(replace(chart, name="budgets"))
    yield section
    for number, (budget, part) in enumerate(evidence.budgets.items(), 1):
        yield _significance(part, f"Significance at {budget}", f"-{number}")


def _significance(evidence: Evidence, title: str, suffix: str) -> PageSection | None:
    pairs, ranked = evidence.pairs, evidence.ranked
    if pairs.is_empty():
        return None
    labels = pl.concat([pairs["first"], pairs["second"]]).unique(maintain_order=True).to_list()
    instances, cut = ranked["instances"][0], cut_to(len(labels), ranked.height)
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
    figures = [figure(f"critical-difference{suffix}", diagram, bars)]
    if len(labels) > 2 and (pairs["p_holm"] < ALPHA).any():
        figures.append(figure(f"pairs{suffix}", pairs_chart(labels, pairs), cells))
    table = CaptionedSheet(
        "Every test. A negative effect favours the first of a pair.", tests_sheet(evidence.tests), folded=True
    )
    return PageSection(title, paragraphs, figures, [table])
