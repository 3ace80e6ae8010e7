"""A chart that is ready to show or to save."""

import json
import textwrap
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

import altair as alt
import polars as pl
from altair.utils.schemapi import debug_mode

from ...problems import InputError
from ..ranking.rank import Ranking
from ..wording import clean_labels, level_text
from .lines import levels_chart
from .standings import ranking_chart
from .style import MUTED, PALETTE, VEGA_LITE, Chart, Spec, save_chart, specification

_MOST_ROWS = 40
_NOTE_LETTERS = 110


@dataclass(frozen=True)
class Figure:
    """`name` is also that of its files in a report's folder of charts. In a notebook it shows itself."""

    name: str
    spec: Spec = field(repr=False)
    caption: str

    def save(self, out: str | PathLike[str]) -> None:
        """As SVG, PDF, PNG or HTML, by the name's ending."""
        save_chart(self.spec, Path(out))

    def _repr_svg_(self) -> str:
        import vl_convert

        return vl_convert.vegalite_to_svg(json.dumps(self.spec), vl_version=VEGA_LITE)


def ranking_figure(ranking: Ranking, caption: str, notes: list[str]) -> Figure:
    """The ARPD of each algorithm, or its course over the budgets or classes. The `notes` stand below it."""
    table = ranking.table.drop_nulls("rank" if ranking.factors else "arpd")
    if table.is_empty():
        raise InputError("Nothing is ranked, so there is nothing to draw.")
    table = table.with_columns(algorithm=pl.Series(map(clean_labels, table["algorithm"])))
    means = table.group_by("algorithm", maintain_order=True).agg(pl.mean("arpd"))
    best = means.sort("arpd", maintain_order=True) if ranking.factors else means
    labels = best["algorithm"].head(len(PALETTE) if ranking.factors else _MOST_ROWS).to_list()
    if len(labels) < means.height:
        notes = [f"These are the best {len(labels)} of {means.height} algorithms.", *notes]
    table = table.filter(pl.col("algorithm").is_in(labels))
    with debug_mode(False):
        chart: Chart
        if ranking.factors:
            levels = [" × ".join(map(level_text, row)) for row in table.select(ranking.factors).rows()]
            data = table.select("algorithm", "arpd", "arpd_low", "arpd_high", level=pl.Series(levels))
            chart = levels_chart(data, " × ".join(ranking.factors).replace("_", " "), labels)
        else:
            chart = ranking_chart(table)
        if lines := [line for note in notes for line in textwrap.wrap(clean_labels(note), _NOTE_LETTERS)]:
            chart.title = alt.TitleParams(
                lines, orient="bottom", fontSize=11, fontWeight="normal", color=MUTED
            )
        return Figure("ranking", specification(chart), caption)
