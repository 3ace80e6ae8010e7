"""Charts of how far a ranking can be trusted: ours beside the paper, and the runs without a schedule."""

import altair as alt
import numpy as np
import polars as pl

from ...problems import Status
from ..text.published import MEASURE_NAMES
from .style import BLUE, FAINT, ORANGE, RED, WIDTH, Chart, algorithm_rows, decades, time_axis, value_axis

_STATUS_COLOURS = {
    Status.UNSUPPORTED: "#cbd2d9",
    Status.NO_SOLUTION: "#7b8794",
    Status.TIMEOUT: "#e69f00",
    Status.OUT_OF_MEMORY: "#cc79a7",
    Status.CRASHED: "#5e4fa2",
    Status.ERROR: RED,
    Status.INVALID: "#611a15",
}


def paper_chart(figures: pl.DataFrame) -> Chart:
    """One published table's figures and ours, a row per algorithm."""
    data = figures.sort("paper", "algorithm").select("algorithm", "paper", "ours")
    base = alt.Chart().encode(y=algorithm_rows(data["algorithm"], grid=True))
    whose = alt.Scale(domain=["ours", "paper"], range=[BLUE, ORANGE])
    legend = alt.Legend(title=None, orient="top")
    points = base.transform_fold(["paper", "ours"], as_=["whose", "value"]).mark_point(
        filled=True, size=75, opacity=0.9
    )
    return alt.layer(
        base.mark_rule(color=FAINT, strokeWidth=2).encode(x="paper:Q", x2="ours:Q"),
        points.encode(
            x=value_axis("value", MEASURE_NAMES[figures["measure"][0]]),
            color=alt.Color("whose:N", scale=whose, legend=legend),
            shape=alt.Shape(
                "whose:N",
                scale=alt.Scale(domain=["ours", "paper"], range=["circle", "diamond"]),
                legend=legend,
            ),
            tooltip=["algorithm:N", "paper:Q", alt.Tooltip("ours:Q", format=".2f")],
        ),
        data=data,
        width=WIDTH - 60,
        height=22 * data.height + 8,
    )


def agreement_chart(figures: pl.DataFrame) -> Chart:
    """A panel per measure, with a point per published figure. On the diagonal, ours equals the paper's."""
    parts = figures.partition_by("measure", as_dict=True)
    side = 340 if len(parts) < 3 else 220
    panels = []
    for (name,), rows in parts.items():
        timed = name == "act"
        rows = rows.filter(pl.col("paper") > 0, pl.col("ours") > 0) if timed else rows
        if rows.is_empty():
            continue
        values = rows.select("paper", "ours").to_numpy()
        room = 0.05 * np.ptp(values) or 1.0
        span = [values.min() / 2, values.max() * 2] if timed else [values.min() - room, values.max() + room]
        scale = alt.Scale(type="log" if timed else "linear", domain=span, nice=False)
        axis = time_axis(decades(*span)) if timed else alt.Axis(tickCount=5)
        x, y = (
            alt.X("paper:Q", title="Paper", scale=scale, axis=axis),
            alt.Y("ours:Q", title="Ours", scale=scale, axis=axis),
        )
        diagonal = alt.Chart(pl.DataFrame({"paper": span, "ours": span})).mark_line(
            color=FAINT, strokeWidth=1, strokeDash=[4, 3]
        )
        points = alt.Chart(rows.select("source", "where", "algorithm", "paper", "ours"))
        tooltip = ["source:N", "where:N", "algorithm:N", "paper:Q", alt.Tooltip("ours:Q", format=".3~g")]
        dots = points.mark_circle(color=BLUE, size=34, opacity=0.55).encode(x=x, y=y, tooltip=tooltip)
        title = alt.Title("ACT" if timed else MEASURE_NAMES[name], fontSize=13, frame="group")
        panels.append(alt.layer(diagonal.encode(x=x, y=y), dots, title=title, width=side, height=side))
    return alt.concat(*panels, columns=3, spacing=26)


def failure_chart(counts: pl.DataFrame) -> Chart:
    """The `runs` of each `algorithm` and `status`."""
    labels = counts["algorithm"].unique(maintain_order=True)
    present = {
        status.value: colour for status, colour in _STATUS_COLOURS.items() if status.value in counts["status"]
    }
    colours = alt.Scale(domain=list(present), range=list(present.values()))
    data = counts.select("algorithm", "status", "runs")
    most = max(data.group_by("algorithm").agg(pl.col("runs").sum())["runs"])
    bars: alt.Chart = (
        alt.Chart(data, width=WIDTH - 60, height=24 * len(labels))
        .mark_bar(height=14)
        .encode(
            x=alt.X(
                "runs:Q",
                title="Runs without a schedule",
                axis=alt.Axis(tickCount=min(most, 6), format=",d"),
            ),
            y=algorithm_rows(labels),
            color=alt.Color("status:N", scale=colours, legend=alt.Legend(title=None, orient="top")),
            tooltip=["algorithm:N", "status:N", "runs:Q"],
        )
    )
    return bars
