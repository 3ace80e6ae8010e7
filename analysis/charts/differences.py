"""Charts of the tests: which algorithms differ, and by how much."""

import math
from itertools import combinations

import altair as alt
import polars as pl

from ..statistics.significance import ALPHA
from ..wording import fixed, p_value
from .style import BLUE, FAINT, INK, MUTED, ORANGE, PALE, WIDTH, Chart, algorithm_rows

_ROW, _BAR = 19, 8


def cliques(labels: list[str], pairs: pl.DataFrame) -> list[tuple[int, int]]:
    """The first and last place of each longest stretch of `labels` within which no pair differs."""
    alike = {
        frozenset(pair) for pair in pairs.filter(pl.col("p_holm") >= ALPHA).select("first", "second").rows()
    }
    found: list[tuple[int, int]] = []
    for first in range(len(labels)):
        last = first
        while last + 1 < len(labels) and all(
            frozenset(pair) in alike for pair in combinations(labels[first : last + 2], 2)
        ):
            last += 1
        if last > first and not (found and found[-1][1] >= last):
            found.append((first, last))
    return found


def stray_pairs(labels: list[str], pairs: pl.DataFrame) -> list[tuple[int, int]]:
    """The places of the pairs that do not differ although no stretch holds both: one between them differs."""
    stretches, alike = (
        cliques(labels, pairs),
        pairs.filter(pl.col("p_holm") >= ALPHA).select("first", "second"),
    )
    places = sorted(sorted(map(labels.index, pair)) for pair in alike.rows())
    return [
        (one, other)
        for one, other in places
        if not any(first <= one and other <= last for first, last in stretches)
    ]


def critical_difference_chart(table: pl.DataFrame, pairs: pl.DataFrame, critical: float) -> Chart:
    """Demšar's diagram of mean ranks, with bars over the algorithms that the tests cannot tell apart."""
    table = table.sort("mean_rank", "rank")
    labels, ranks = table["algorithm"].to_list(), table["mean_rank"].to_list()
    low, high = math.floor(ranks[0]), max(math.ceil(ranks[-1]), math.floor(ranks[0]) + 1)
    bars, ends = [], list[float]()
    strays = stray_pairs(labels, pairs)
    for first, last in [*cliques(labels, pairs), *strays]:
        lane = next(
            (lane for lane, end in enumerate(ends) if end + 0.025 * (high - low) < ranks[first]), len(ends)
        )
        ends[lane : lane + 1] = [ranks[last]]
        bars.append(
            {"x": ranks[first], "end": ranks[last], "y": 12 + _BAR * lane, "stray": (first, last) in strays}
        )
    half, top = (len(labels) + 1) // 2, 26 + _BAR * len(ends)
    leaders = [
        {
            "x": rank,
            "end": low if place < half else high,
            "y": top + _ROW * (place if place < half else len(labels) - 1 - place),
            "left": place < half,
            "text": f"{label} ({fixed(rank)})",
        }
        for place, (label, rank) in enumerate(zip(labels, ranks, strict=True))
    ]
    axis = alt.Axis(
        orient="top",
        grid=False,
        tickCount=min(high - low, 14),
        format="d",
        domainColor=INK,
        tickColor=INK,
        labelFlush=False,
    )
    x = alt.X(
        "x:Q", title="Mean rank", scale=alt.Scale(domain=[low, high], nice=False, zero=False), axis=axis
    )
    y = alt.Y("y:Q", scale=None, axis=None)
    lines = alt.Chart(pl.DataFrame(leaders)).encode(y=y)
    side = {"align": alt.ExprRef("datum.left ? 'right' : 'left'"), "dx": alt.ExprRef("datum.left ? -6 : 6")}
    height = top + _ROW * half + 22
    ruler = {"x": low, "end": min(low + critical, high), "y": height - 4, "text": f"CD {fixed(critical)}"}
    scale = alt.Chart(pl.DataFrame([ruler])).encode(x=x, y=y)
    layers = [
        lines.mark_rule(color=FAINT).encode(x=x, y2=alt.value(0)),
        lines.mark_rule(color=FAINT).encode(x=x, x2="end:Q"),
        lines.mark_circle(color=BLUE, size=36, opacity=1).encode(x=x, y=alt.value(0)),
        lines.mark_text(fontSize=12, align=side["align"], dx=side["dx"]).encode(x="end:Q", text="text:N"),
        scale.mark_text(align="right", dx=-6, color=MUTED).encode(text="text:N"),
        scale.mark_rule(color=MUTED, strokeWidth=2, strokeDash=[5, 3 * (low + critical > high)]).encode(
            x2="end:Q"
        ),
    ]
    if bars:
        joined = alt.Chart(pl.DataFrame(bars)).encode(x=x, y=y)
        solid = joined.transform_filter("!datum.stray").mark_rule(
            color=ORANGE, strokeWidth=4, strokeCap="round", xOffset=-3, x2Offset=3
        )
        dashed = joined.transform_filter("datum.stray")
        dots = dashed.mark_circle(color=ORANGE, size=36, opacity=1)
        layers += [
            solid.encode(x2="end:Q"),
            dashed.mark_rule(color=ORANGE, strokeWidth=1.5, strokeDash=[3, 2]).encode(x2="end:Q"),
            dots,
            dots.encode(x="end:Q"),
        ]
    return alt.layer(*layers, width=WIDTH - 160, height=height)


def pairs_chart(labels: list[str], pairs: pl.DataFrame) -> Chart:
    """A cell per pair: its effect size, which is negative where the row's algorithm beats the column's."""
    data = pairs.select(
        "first",
        "second",
        effect=pl.col("effect").round(2) + 0.0,
        differs=pl.col("p_holm") < ALPHA,
        p=pl.Series(map(p_value, pairs["p_holm"])),
    )
    step = max(min((WIDTH - 100) // len(labels), 40), 22)
    axis = alt.Axis(orient="top", labelAngle=-45, labelAlign="left")
    base = alt.Chart().encode(
        x=alt.X("second:N", title=None, scale=alt.Scale(domain=labels[1:]), axis=axis),
        y=algorithm_rows(labels[:-1], field="first"),
        tooltip=["first:N", "second:N", "effect:Q", alt.Tooltip("p:N", title="p (Holm)")],
    )
    shades = alt.Scale(domain=[-1, 0, 1], range=[BLUE, "white", ORANGE], interpolate="rgb")
    colour = alt.Color("effect:Q", scale=shades, legend=alt.Legend(title="Effect size", gradientLength=110))
    cells = base.mark_rect(stroke="white", strokeWidth=1.5)
    layers = [
        cells.encode(color=alt.value(PALE)),
        cells.transform_filter("datum.differs").encode(color=colour),
    ]
    if step >= 32:
        ink = alt.ExprRef(f"datum.differs ? (abs(datum.effect) > 0.6 ? 'white' : '{INK}') : '{MUTED}'")
        layers.append(base.mark_text(fontSize=10, color=ink).encode(text=alt.Text("effect:Q", format=".2f")))
    return alt.layer(*layers, data=data, width=step * (len(labels) - 1), height=22 * (len(labels) - 1))
