"""The statistics that a report's findings and sections both draw on, each computed once."""

from dataclasses import dataclass, replace
from functools import cached_property

import polars as pl

from ..comparison import Comparison
from ..ranking.scores import Scores
from ..reading.results import Results
from ..statistics.breakdowns import Effect, class_deviations, parameter_effects
from ..statistics.significance import significance


@dataclass(frozen=True)
class Evidence:
    """`comparison` is over all instances, without groups or pools. `by_budget` is the same by budget, if asked for."""

    comparison: Comparison
    by_budget: Comparison | None = None

    @cached_property
    def budgets(self) -> dict[str, "Evidence"]:
        parts = self.by_budget.ranking.parts if self.by_budget else {}
        return {budget: Evidence(replace(self.comparison, ranking=part)) for budget, part in parts.items()}

    @property
    def results(self) -> Results:
        return self.comparison.ranking.results

    @property
    def scores(self) -> Scores:
        return self.comparison.ranking.scores

    @cached_property
    def ranked(self) -> pl.DataFrame:
        return self.comparison.table.drop_nulls("rank")

    @cached_property
    def timed(self) -> pl.DataFrame:
        """The ranked algorithms that were run here."""
        return self.ranked.drop_nulls("arpt")

    @cached_property
    def measured(self) -> pl.DataFrame:
        """The ranked algorithms, then the others that have figures."""
        return self.comparison.table.drop_nulls("arpd")

    @cached_property
    def tests(self) -> pl.DataFrame:
        return significance(self.comparison.ranking)

    @cached_property
    def pairs(self) -> pl.DataFrame:
        return self.tests.drop_nulls("second")

    @cached_property
    def classes(self) -> dict[str, pl.DataFrame]:
        differ = not self.ranked.is_empty() and (self.measured["arpd"] != 0).any()
        return class_deviations(self.scores) if differ else {}

    @cached_property
    def effects(self) -> list[Effect]:
        return parameter_effects(self.scores)
