"""Ranking the algorithms in a store."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import polars as pl

from ...problems import InputError, unknown_name
from ..reading.instances import levels_series
from ..reading.results import Results, load_results
from ..reading.study import Location, choose_study
from ..reading.versions import with_versions
from .budgets import BUDGET, by_budget, without_budgets
from .measures import COLUMNS, level_column, ranking_table
from .parameters import parameter_names, pool
from .references import DEFAULT_REFERENCE, find_reference
from .scores import Scores, score

Names = str | Sequence[str] | None
Where = Mapping[str, Any] | None


@dataclass(frozen=True)
class Ranking:
    """A ranking table, and what it was computed from.

    Attributes:
        results: With a column per algorithm setting, also where `scores` pools them by `parameters`.
        common: Whether only the instances that every algorithm solved were asked for.
        parts: By budget, if that was asked for, the rankings that `table` is made of.
    """

    results: Results
    scores: Scores
    table: pl.DataFrame
    parameters: list[str]
    common: bool
    parts: dict[str, "Ranking"] = field(default_factory=dict)

    @property
    def factors(self) -> list[str]:
        """The table's columns that hold the budget and the levels of instance factors."""
        return self.table.columns[: bool(self.parts) + self.scores.groups.levels.width]


def open_results(
    store: Location,
    campaign: str | None = None,
    problem: str | None = None,
    exclude: Names = None,
    where: Where = None,
    only: Names = None,
    versions: bool = False,
) -> Results:
    if not isinstance(where, Mapping | None):
        raise InputError(
            f'where is {where!r}, but must be a dict of factors and their levels, such as {{"jobs": 50}}.'
        )
    study = replace(choose_study(store, campaign, problem), where=where or {})
    if exclude is None:
        exclude = study.default("exclude") or []
    return load_results(with_versions(study) if versions else study, _listed(exclude), _listed(only))


def _listed(labels: Names) -> list[str]:
    return list(filter(None, [labels] if isinstance(labels, str) else labels or ()))


def rank_results(results: Results, by: Names, reference: str | None, common: bool = False) -> Ranking:
    names, reference = (
        names_by(results, by),
        reference or results.study.default("reference") or DEFAULT_REFERENCE,
    )
    if BUDGET not in names or BUDGET in _own_names(results):
        return _ranked(results, results.labels, names, reference, common)
    names.remove(BUDGET)
    parts = {
        budget: _ranked(part, without_budgets(part), names, reference, common)
        for budget, part in by_budget(results).items()
    }
    first = next(iter(parts.values()))
    scores = score(results, first.scores.reference, first.scores.groups.levels.columns, common)
    table = stacked({budget: part.table for budget, part in parts.items()})
    return Ranking(results, scores, table, first.parameters, common, parts)


def stacked(tables: Mapping[str, pl.DataFrame]) -> pl.DataFrame:
    """A table for each budget as one, with the budget first."""
    headed = [table.select(pl.lit(budget).alias(BUDGET), pl.all()) for budget, table in tables.items()]
    return pl.concat(headed, how="vertical_relaxed")


def _ranked(results: Results, labels: list[str], names: list[str], reference: str, common: bool) -> Ranking:
    factors = [name for name in names if name in results.factors.columns]
    parameters, renamed = [name for name in names if name not in factors], replace(results, labels=labels)
    baseline = find_reference(results if reference in results.labels else renamed, reference)
    pooled, levels = pool(renamed, parameters) if parameters else (renamed, {})
    scores = score(pooled, baseline, factors, common)
    table = ranking_table(scores)
    for name in parameters:
        values = [levels[label].get(name) for label in table["algorithm"]]
        table.insert_column(table.width - len(COLUMNS), levels_series(level_column(name, table), values))
    return Ranking(results, scores, table, parameters, common)


def names_by(results: Results, by: Names) -> list[str]:
    """The instance factors, algorithm parameters or budget that `by` names, or else the campaign."""
    known = [*_own_names(results), BUDGET]
    if by is None:
        # The instances that have one of the campaign's own factors may be yet to run.
        by = [name for name in results.study.default("by") or [] if name in known]
    names = dict.fromkeys(filter(None, map(str.strip, by.split(",") if isinstance(by, str) else by)))
    for name in names:
        if name not in known:
            raise unknown_name("factor or parameter", name, known, "to rank by")
    return list(names)


def _own_names(results: Results) -> list[str]:
    return [*results.factors.columns, *parameter_names(results)]
