"""How every chart looks, and how it becomes a Vega-Lite specification or a file."""

import json
import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import altair as alt

from ...problems import InputError

Chart = alt.Chart | alt.LayerChart | alt.VConcatChart | alt.ConcatChart | alt.FacetChart
Spec = dict[str, Any]

INK, MUTED, FAINT, PALE = "#1f2933", "#616e7c", "#9aa5b1", "#e4e7eb"
BLUE, ORANGE, GREEN, RED = "#1f6fb2", "#d9730d", "#2e8b6b", "#c8452f"
# Distinct also with the common kinds of colour blindness, at least in the first six.
PALETTE = [BLUE, "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#5e4fa2", "#8c6d31"]
WIDTH = 720
ARPD = "ARPD (%)"
SUFFIXES = (".svg", ".pdf", ".png", ".html")
VEGA_LITE = "_".join(alt.SCHEMA_VERSION.split(".")[:2])

_LABELS = {"labelColor": INK, "labelFontSize": 12, "labelLimit": 520}
_TITLES = {"titleColor": MUTED, "titleFontSize": 12, "titleFontWeight": "normal"}
_CONFIG = {
    "font": "Helvetica, Arial, sans-serif",
    "background": "white",
    "padding": 12,
    "view": {"stroke": None},
    "axis": _LABELS
    | _TITLES
    | {"gridColor": "#eef0f3", "domainColor": FAINT, "tickColor": FAINT, "titlePadding": 8},
    "axisDiscrete": {"ticks": False, "domain": False, "labelPadding": 8},
    "legend": _LABELS | _TITLES,
    "header": _LABELS | _TITLES,
    "text": {"color": INK, "fontSize": 11},
    "title": {"color": INK, "fontSize": 14, "anchor": "start", "subtitleColor": MUTED, "offset": 12},
}


def algorithm_rows(
    labels: Iterable[str], field: str = "algorithm", grid: bool = False, named: bool = True
) -> alt.Y:
    axis = alt.Axis(grid=grid) if named else None
    return alt.Y(f"{field}:N", title=None, scale=alt.Scale(domain=list(labels)), axis=axis)


def value_axis(field: str, title: str) -> alt.X:
    """A horizontal axis that leaves room for a dot at either end."""
    scale, axis = alt.Scale(zero=False, nice=False, padding=14), alt.Axis(tickCount=8, labelFlush=False)
    return alt.X(f"{field}:Q", title=title, scale=scale, axis=axis)


def decades(low: float, high: float) -> list[float]:
    """Round values for a logarithmic axis: the powers of ten, and their multiples where those are too few."""
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for multiples in ((1,), (1, 3), (1, 2, 5), range(1, 10)):
        values = [float(f"{multiple}e{power}") for power in powers for multiple in multiples]
        if len(ticks := [value for value in values if low <= value <= high]) >= 4:
            break
    return ticks


def time_axis(ticks: list[float]) -> alt.Axis:
    text = (
        "datum.value < 1 ? replace(format(datum.value, '~s'), /(?=[a-zµ])/, ' ') + 's' : datum.label + ' s'"
    )
    return alt.Axis(values=ticks, format=",~r", labelExpr=text, labelOverlap=True)


def specification(chart: Chart) -> Spec:
    """The tests check the charts against Vega-Lite's schema, which is too slow to do each time."""
    with alt.data_transformers.enable("default", max_rows=None), alt.theme.enable("none"):
        return chart.to_dict(validate=False) | {"config": _CONFIG}


def require_suffix(path: Path) -> str:
    if (suffix := path.suffix.lower()) not in SUFFIXES:
        raise InputError(f"Cannot draw into {path}: end its name with one of {', '.join(SUFFIXES)}.")
    return suffix


def save_chart(spec: Spec, path: Path) -> None:
    """Draw a chart without a browser, in the format that the file's name ends with."""
    import vl_convert

    suffix, text = require_suffix(path), json.dumps(spec)
    if suffix == ".pdf":
        content = vl_convert.vegalite_to_pdf(text, vl_version=VEGA_LITE)
    elif suffix == ".png":
        content = vl_convert.vegalite_to_png(text, vl_version=VEGA_LITE, scale=2)
    else:
        content = vl_convert.vegalite_to_svg(text, vl_version=VEGA_LITE).encode()
    if suffix == ".html":
        content = b'<!doctype html>\n<meta charset="utf-8">\n<title>Chart</title>\n' + content
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
