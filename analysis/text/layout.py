"""A ranking as people read it: rounded, headed, with the best values marked and the paper's beside ours."""

from collections.abc import Callable
from functools import partial
from typing import Any

import polars as pl

from ..ranking.rank import Ranking
from ..wording import duration, fixed, level_text, p_value
from .formats import Sheet
from .published import where_text

_one_decimal = partial(fixed, decimals=1)

# Each column's heading and text, and the best of several values where one is best.
_COLUMNS: dict[str, tuple[str, Callable[[Any], str], Callable[..., Any] | None]] = {
    "rank": ("#", str, None),
    "algorithm": ("Algorithm", str, None),
    "instances": ("Instances", str, None),
    "missing": ("Missing", str, None),
    "failed": ("Failed", str, None),
    "overruns": ("Overruns", str, None),
    "starved": ("Starved", str, None),
    "arpd": ("ARPD %", fixed, min),
    "margin": ("±95%", fixed, None),
    "paper": ("Paper", fixed, None),
    "rdi": ("RDI", _one_decimal, min),
    "best_share": ("Best %", _one_decimal, max),
    "optimal_share": ("Optimal %", _one_decimal, max),
    "proved_share": ("Proved %", _one_decimal, max),
    "mean_rank": ("Mean rank", fixed, min),
    "act": ("ACT", duration, min),
    "arpt": ("ARPT", fixed, min),
    "efficient": ("Efficient", lambda efficient: "yes" if efficient else "", None),
}
# What a narrow terminal does without, first to last.
DISPENSABLE = (
    "Proved %",
    "Mean rank",
    "RDI",
    "Instances",
    "Optimal %",
    "Best %",
    "ARPT",
    "Efficient",
    "±95%",
)


def ranking_sheet(ranking: Ranking, published: pl.DataFrame) -> Sheet:
    """Columns that would say nothing, such as no failures at all, are left out."""
    table = ranking.table.with_columns(
        margin=pl.col("arpd_high") - pl.col("arpd"), paper=_paper(ranking, published)
    )
    quiet = {name for name in _COLUMNS if table[name].is_null().all()} - {"rank", "arpd"}
    quiet |= {
        name for name in ("missing", "failed", "overruns", "starved", "proved_share") if not table[name].sum()
    }
    quiet |= {"instances"} if table["instances"].n_unique() == 1 else set()
    names, factors = [name for name in _COLUMNS if name not in quiet], ranking.factors
    sheet = Sheet(
        [*factors, *(_COLUMNS[name][0] for name in names)],
        [],
        [False] * len(factors) + [name not in ("algorithm", "efficient") for name in names],
    )
    for group in table.partition_by(factors) if factors else [table]:
        first = len(sheet.rows)
        sheet.breaks.update([first] if first else [])
        levels = [level_text(group[name][0]) for name in factors]
        columns = [
            ["–" if value is None else _COLUMNS[name][1](value) for value in group[name]] for name in names
        ]
        sheet.rows.extend([*levels, *row] for row in zip(*columns, strict=True))
        for column, name in enumerate(names):
            sheet.bold.update((first + row, len(factors) + column) for row in _best_rows(group, name))
    return sheet


def tests_sheet(tests: pl.DataFrame) -> Sheet:
    factors = tests.columns[: tests.columns.index("test")]
    rows = [
        [
            *(level_text(row[name]) for name in factors),
            row["test"],
            " vs ".join(filter(None, (row["first"], row["second"]))) or "all",
            fixed(row["statistic"], 3 if row["second"] is None else 1),
            p_value(row["p"]),
            "" if row["p_holm"] is None else p_value(row["p_holm"]),
            fixed(row["effect"]),
            row["effect_name"],
        ]
        for row in tests.iter_rows(named=True)
    ]
    header = [*factors, "Test", "Of", "Statistic", "p", "p (Holm)", "Effect", "Effect size"]
    sheet = Sheet(header, rows, [False] * (len(factors) + 2) + [True] * 4 + [False])
    return sheet if tests["p_holm"].is_not_null().any() else sheet.without({"p (Holm)"})


def _best_rows(group: pl.DataFrame, name: str) -> list[int]:
    choose = _COLUMNS[name][2]
    values = {
        row: round(value, 9)
        for row, (place, value) in enumerate(zip(group["rank"], group[name], strict=True))
        if choose and place is not None and value is not None
    }
    if choose is None or len(set(values.values())) < 2:
        return []
    best = choose(values.values())
    return [row for row, value in values.items() if value == best]


def _paper(ranking: Ranking, published: pl.DataFrame) -> pl.Series:
    """The published ARPD for each row of the table: of the same class, from the same reference."""
    same = published.filter(measure="arpd", reference=ranking.scores.reference.name)
    figures = {
        (frozenset(where.split(", ")), label): paper
        for where, label, paper in same.select("where", "algorithm", "paper").reverse().rows()
    }
    rows = ranking.table.select(*ranking.factors, "algorithm").rows()
    keys = [
        (frozenset(where_text(dict(zip(ranking.factors, levels, strict=True))).split(", ")), label)
        for *levels, label in rows
    ]
    return pl.Series([figures.get(key) for key in keys], dtype=pl.Float64)
