"""A ranking together with all that belongs beside it."""

from dataclasses import dataclass

import polars as pl

from .ranking.rank import Names, Ranking, open_results, rank_results
from .ranking.references import contradictions, records
from .reading.results import Results
from .reading.study import Location
from .text.formats import Sheet, markdown_text
from .text.layout import ranking_sheet
from .text.notes import notes
from .text.published import agreement, published_table
from .wording import counted


@dataclass(frozen=True)
class Comparison:
    """What `run`, `rank` and `report` show.

    Attributes:
        published: The campaign's published figures (`paper`) beside ours.
        notes: What could mislead a reader of the table: gaps, failures, mixed CPUs, budgets or versions.
        contradictions: Proofs that a checked schedule refutes. A command exits with 1 if there are any.
        records: Checked schedules that beat a best-known value.
    """

    ranking: Ranking
    published: pl.DataFrame
    notes: list[str]
    contradictions: list[str]
    records: list[str]

    @property
    def table(self) -> pl.DataFrame:
        return self.ranking.table

    @property
    def title(self) -> str:
        results = self.ranking.results
        instances = counted(int(self.ranking.scores.used.sum()), "instance")
        runs = counted(int(results.cells.runs.sum()), "run")
        return f"{results.study.name}: {results.study.problem}, {instances}, {runs}"

    @property
    def caption(self) -> str:
        scores = self.ranking.scores
        caption = f"ARPD is measured from {scores.reference.description}. Lower is better."
        proved = scores.results.instances["optimum"].count()
        if proved and scores.reference.name != "optimum":
            caption += f" The optimum is proved for {counted(proved, 'instance')}."
        return caption

    def sheet(self) -> Sheet:
        return ranking_sheet(self.ranking, self.published)

    def markdown(self) -> str:
        remarks = [
            *(f"**Contradicted proof.** {markdown_text(text)}" for text in self.contradictions),
            *(f"**New best.** {markdown_text(text)}" for text in self.records),
            *map(markdown_text, [*agreement(self.published), *self.notes]),
        ]
        parts = [f"### {markdown_text(self.title)}", self.sheet().markdown(), markdown_text(self.caption)]
        return "\n\n".join(filter(None, [*parts, "\n".join(f"- {remark}" for remark in remarks)]))


def compare(
    store: Location,
    by: Names = None,
    reference: str | None = None,
    *,
    campaign: str | None = None,
    problem: str | None = None,
    exclude: Names = None,
    common: bool = False,
) -> Comparison:
    """`rank`, with the same arguments, and what belongs beside its table."""
    return compare_results(open_results(store, campaign, problem, exclude), by, reference, common)


def compare_results(
    results: Results, by: Names, reference: str | None = None, common: bool = False
) -> Comparison:
    ranking = rank_results(results, by, reference, common)
    return Comparison(
        ranking, published_table(results), notes(ranking), contradictions(results), records(results)
    )
