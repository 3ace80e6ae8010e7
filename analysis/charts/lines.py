"""Charts with a line per algorithm."""

import altair as alt
import polars as pl

from .style import ARPD, PALETTE, WIDTH, Chart, decades, time_axis

_HEIGHT = 340


def profile_chart(profiles: pl.DataFrame, labels: list[str]) -> Chart:
    """The first few of `labels` have a colour, and the rest are grey."""
    gaps = profiles.filter(pl.col("gap") > 0)["gap"].to_numpy()
    widest = float(gaps.max())
    linear = decades(max(float(gaps.min()), widest / 1000), 10 * widest)[0]
    ticks = [0, *decades(linear, widest)]
    scale = alt.Scale(type="symlog", constant=linear, domain=[0, widest], nice=False)
    base = alt.Chart().encode(
        x=alt.X(
            "gap:Q",
            title="Gap to the best algorithm on the instance (%)",
            scale=scale,
            axis=alt.Axis(values=ticks, format=",~r"),
        ),
        y=alt.Y(
            "share:Q",
            title="Instances within the gap (%)",
            scale=alt.Scale(domain=[0, 100]),
            axis=alt.Axis(tickCount=5),
        ),
        tooltip=["algorithm:N"],
    )
    named = labels[: len(PALETTE)]
    rest = base.transform_filter("!datum.named").mark_line(
        interpolate="step-after", color="#cbd2d9", strokeWidth=1
    )
    lines = base.transform_filter("datum.named").mark_line(interpolate="step-after", strokeWidth=2)
    data = profiles.with_columns(
        pl.col("gap", "share").round_sig_figs(5), named=pl.col("algorithm").is_in(named)
    )
    return alt.layer(
        rest.encode(detail="algorithm:N"),
        lines.encode(color=_colours(named)),
        data=data.reverse(),  # so that the best lies on top
        width=WIDTH - 40,
        height=_HEIGHT,
    )


def convergence_chart(curves: pl.DataFrame) -> Chart:
    seconds = curves["seconds"].to_numpy()
    span = [seconds.min() / 1.2, seconds.max() * 1.2]
    scale = alt.Scale(type="log", domain=span, nice=False)
    base = alt.Chart().encode(
        x=alt.X(
            "seconds:Q", title="Time since the start of a run", scale=scale, axis=time_axis(decades(*span))
        ),
        y=alt.Y("arpd:Q", title=ARPD, scale=alt.Scale(zero=False), axis=alt.Axis(tickCount=7)),
        color=_colours(curves["algorithm"].unique(maintain_order=True).to_list()),
        tooltip=["algorithm:N", alt.Tooltip("arpd:Q", format=".2f")],
    )
    data = curves.with_columns(last=pl.col("algorithm").is_last_distinct())
    ends = base.transform_filter("datum.last").mark_circle(size=50, opacity=1)
    return alt.layer(base.mark_line(strokeWidth=2), ends, data=data, width=WIDTH - 40, height=_HEIGHT)


def levels_chart(table: pl.DataFrame, title: str, labels: list[str]) -> Chart:
    """The `arpd` with its interval at each `level`. Shapes tell the algorithms apart in black and white too."""
    levels = table["level"].unique(maintain_order=True).to_list()
    width = min(max(150 * len(levels), 300), WIDTH)
    axis = alt.Axis(
        labelAngle=0 if 7 * max(map(len, levels)) * len(levels) < width else -90, labelOverlap=True
    )
    names, legend = alt.Scale(domain=labels), alt.Legend(title=None)
    base = alt.Chart().encode(
        x=alt.X(
            "level:N",
            title=title,
            scale=alt.Scale(domain=levels, paddingInner=0.8, paddingOuter=0.25),
            axis=axis,
        ),
        xOffset=alt.XOffset("algorithm:N", scale=names),
        y=alt.Y("arpd:Q", title=ARPD, scale=alt.Scale(zero=False), axis=alt.Axis(tickCount=7)),
        color=alt.Color("algorithm:N", scale=alt.Scale(domain=labels, range=PALETTE), legend=legend),
    )
    intervals = base.mark_rule(opacity=0.55, strokeWidth=1.5).encode(
        y=alt.Y("arpd_low:Q", title=ARPD), y2="arpd_high:Q"
    )
    points = base.mark_point(filled=True, size=70, opacity=1).encode(
        shape=alt.Shape("algorithm:N", scale=names, legend=legend),
        tooltip=["algorithm:N", alt.Tooltip("arpd:Q", format=".2f")],
    )
    return alt.layer(points, base.mark_line(strokeWidth=1.5), intervals, data=table, width=width, height=280)


def _colours(labels: list[str]) -> alt.Color:
    legend = alt.Legend(title=None, symbolType="stroke", symbolStrokeWidth=3)
    return alt.Color("algorithm:N", scale=alt.Scale(domain=labels, range=PALETTE), legend=legend)
