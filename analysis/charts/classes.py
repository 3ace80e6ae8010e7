"""Charts of the ARPD by instance class and by parameter."""

import altair as alt
import numpy as np
import polars as pl

from ..statistics.breakdowns import Effect
from ..wording import fixed, p_clause
from .style import ARPD, BLUE, WIDTH, Chart, algorithm_rows

_SHADES = ["#fffdf7", "#feeecb", "#fdd09a", "#f8a874", "#ec7f62"]


def heat_map(tables: dict[str, pl.DataFrame], labels: list[str]) -> Chart:
    """A block of columns per factor, on one colour scale. The best figure of each column is bold."""
    tables = {name: table.filter(pl.col("algorithm").is_in(labels)) for name, table in tables.items()}
    values = pl.concat(tables.values())["arpd"].drop_nulls().to_numpy()
    low, high = values.min(), values.max()
    columns = sum(table["level"].n_unique() for table in tables.values())
    step = int(np.clip((WIDTH + 40) / columns, 34, 72))
    decimals = 2 if np.abs(values).max() < 10 else 1 if np.abs(values).max() < 1000 else 0
    blocks: list[Chart] = []
    for name, table in tables.items():
        levels = table["level"].unique(maintain_order=True).to_list()
        data = table.with_columns(
            text=pl.Series(["–" if value is None else fixed(value, decimals) for value in table["arpd"]]),
            # The root spreads the shades over the good algorithms, which are the ones to tell apart.
            shade=((pl.col("arpd") - low) / (high - low or 1)).sqrt().fill_null(0),
            best=(pl.col("arpd") == pl.col("arpd").min().over("level")).fill_null(False),
        )
        angle = 0 if 6.8 * max(map(len, levels)) < step else -40
        axis = alt.Axis(orient="top", labelAngle=angle, labelAlign="left" if angle else "center")
        base = alt.Chart().encode(
            x=alt.X("level:N", title=name, scale=alt.Scale(domain=levels), axis=axis),
            y=algorithm_rows(labels, named=not blocks),
        )
        shade = alt.Color(
            "shade:Q", scale=alt.Scale(domain=[0, 1], range=_SHADES, interpolate="rgb"), legend=None
        )
        weight = alt.ExprRef("datum.best ? 'bold' : 'normal'")
        cells = base.mark_rect(stroke="white", strokeWidth=1.5).encode(color=shade)
        texts = base.mark_text(fontWeight=weight).encode(text="text:N")
        blocks.append(alt.layer(cells, texts, data=data, width=step * len(levels), height=22 * len(labels)))
    return alt.concat(*blocks, spacing=14)


def effects_chart(effects: list[Effect]) -> Chart:
    """A panel per parameter: the ARPD at each level, with its interval."""
    columns = min(len(effects), 3)
    width = min((WIDTH + 120) // columns - 60, 420)
    panels: list[Chart] = []
    for effect in effects:
        levels = effect.levels["level"].to_list()
        angle = 0 if 6.8 * max(map(len, levels)) * len(levels) < width else -40
        base = alt.Chart().encode(
            x=alt.X(
                "level:N",
                title=effect.parameter,
                scale=alt.Scale(domain=levels),
                axis=alt.Axis(labelAngle=angle),
            )
        )
        title = ARPD if len(panels) % columns == 0 else None
        low = alt.Y("low:Q", title=title, scale=alt.Scale(zero=False, padding=8), axis=alt.Axis(tickCount=6))
        tooltip = ["level:N", alt.Tooltip("arpd:Q", format=".2f")]
        heading = alt.Title(
            f"{effect.family}: {effect.parameter}",
            subtitle=f"{p_clause(effect.verdict.p)}, {effect.verdict.effect_name} = {fixed(effect.verdict.effect)}",
            fontSize=13,
            frame="group",
        )
        intervals = base.mark_rule(color=BLUE, strokeWidth=2, opacity=0.55).encode(y=low, y2="high:Q")
        means = base.mark_circle(color=BLUE, size=70, opacity=1).encode(
            y=alt.Y("arpd:Q", title=title), tooltip=tooltip
        )
        panels.append(alt.layer(intervals, means, data=effect.levels, title=heading, width=width, height=190))
    return alt.concat(*panels, columns=columns, spacing=26, resolve={"scale": {"y": "shared"}})
