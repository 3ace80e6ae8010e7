"""Ranking the algorithms in a store."""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from ...problems import unknown_name
from ..reading.instances import levels_series
from ..reading.results import Results, load_results
from ..reading.study import Location, choose_study
from .measures import COLUMNS, level_column, ranking_table
from .parameters import parameter_names, pool
from .references import DEFAULT_REFERENCE, find_reference
from .scores import Scores, score

Names = str | Sequence[str] | None


@dataclass(frozen=True)
class Ranking:
    """A ranking table, and what it was computed from.

    Attributes:
        results: With a column per algorithm setting, also where `scores` pools them by `parameters`.
        common: Whether only the instances that every algorithm solved were asked for.
    """

    results: Results
    scores: Scores
    table: pl.DataFrame
    parameters: list[str]
    common: bool

    @property
    def factors(self) -> list[str]:
        """The table's columns that hold levels of instance factors."""
        return self.table.columns[: self.scores.groups.levels.width]


def open_results(store: Location, campaign: str | None, problem: str | None, exclude: Names) -> Results:
    study = choose_study(store, campaign, problem)
    if exclude is None:
        exclude = study.default("exclude") or []
    return load_results(study, list(filter(None, [exclude] if isinstance(exclude, str) else exclude)))


def rank_results(results: Results, by: Names, reference: str | None, common: bool = False) -> Ranking:
    factors, parameters = split_by(results, by)
    baseline = find_reference(results, reference or results.study.default("reference") or DEFAULT_REFERENCE)
    pooled, levels = pool(results, parameters) if parameters else (results, {})
    scores = score(pooled, baseline, factors, common)
    table = ranking_table(scores)
    for name in parameters:
        values = [levels[label].get(name) for label in table["algorithm"]]
        table.insert_column(table.width - len(COLUMNS), levels_series(level_column(name, table), values))
    return Ranking(results, scores, table, parameters, common)


def split_by(results: Results, by: Names) -> tuple[list[str], list[str]]:
    """The instance factors and the algorithm parameters among `by`."""
    factors, parameters = results.factors.columns, parameter_names(results)
    if by is None:
        # The instances that have one of the campaign's own factors may be yet to run.
        by = [name for name in results.study.default("by") or [] if name in factors or name in parameters]
    names = dict.fromkeys(filter(None, map(str.strip, by.split(",") if isinstance(by, str) else by)))
    for name in names:
        if name not in factors and name not in parameters:
            raise unknown_name("factor or parameter", name, [*factors, *parameters], "to rank by")
    return [name for name in names if name in factors], [name for name in names if name not in factors]
