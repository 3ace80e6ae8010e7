"""A ranking together with all that belongs beside it."""

import warnings
from dataclasses import dataclass, replace
from functools import cached_property

import polars as pl

from .ranking.rank import Names, Ranking, open_results, rank_results
from .ranking.references import contradictions, proven, records
from .reading.results import Results
from .reading.study import Location
from .text.formats import Sheet, markdown_text
from .text.history import remarks_on_history
from .text.layout import ranking_sheet
from .text.notes import Caution, cautions
from .text.published import agreement, published_table
from .wording import counted


@dataclass(frozen=True)
class Comparison:
    """What `run`, `rank` and `report` show.

    Attributes:
        published: The campaign's published figures (`paper`) beside ours.
        cautions: What could mislead a reader of the table: gaps, failures, unfair times, mixed CPUs or budgets.
        remarks: What else the store holds.
        contradictions: Proofs that a checked schedule refutes. A command exits with 1 if there are any.
        records: Checked schedules that beat a best-known value.
    """

    ranking: Ranking
    published: pl.DataFrame
    cautions: list[Caution]
    remarks: list[str]
    contradictions: list[str]
    records: list[str]

    @property
    def notes(self) -> list[str]:
        return [*(caution.text for caution in self.cautions), *self.remarks]

    @cached_property
    def table(self) -> pl.DataFrame:
        """The ranking, in which each row's `notes` has whatever qualifies it."""
        table = self.ranking.table
        texts = {label: " ".join(self.qualifications(label)) or None for label in table["algorithm"].unique()}
        return table.with_columns(notes=pl.col("algorithm").replace_strict(texts, return_dtype=pl.String))

    def qualifications(self, label: str | None = None) -> list[str]:
        """What must travel with the table, or with one algorithm's row, into any format."""
        everything = label is None or bool(self.ranking.parameters)  # a pool has a label of its own
        concerning = [
            each.text for each in self.cautions if everything or not each.labels or label in each.labels
        ]
        return [*(f"Contradicted proof. {text}" for text in self.contradictions), *concerning]

    @property
    def title(self) -> str:
        results = self.ranking.results
        instances = counted(int(self.ranking.scores.used.sum()), "instance")
        runs = counted(int(results.study.origins["runs"].sum()), "run")
        return f"{results.study.name}: {results.study.problem}, {instances}, {runs}"

    @property
    def caption(self) -> str:
        scores = self.ranking.scores
        caption = f"ARPD is measured from {scores.reference.description}. Lower is better."
        proved = int(proven(scores.results, scores.reference).sum())
        if proved and scores.reference.name != "optimum":
            caption += f" The optimum is proved for {counted(proved, 'instance')}."
        return caption

    def sheet(self) -> Sheet:
        return replace(ranking_sheet(self.ranking, self.published), notes=self.qualifications())

    def markdown(self) -> str:
        remarks = [
            *(f"**New best.** {markdown_text(text)}" for text in self.records),
            *map(markdown_text, [*agreement(self.published), *self.remarks]),
        ]
        parts = [f"### {markdown_text(self.title)}", self.sheet().markdown(), markdown_text(self.caption)]
        return "\n\n".join(filter(None, [*parts, "\n".join(f"- {remark}" for remark in remarks)]))


def rank(
    store: Location,
    by: Names = None,
    reference: str | None = None,
    *,
    campaign: str | None = None,
    problem: str | None = None,
    exclude: Names = None,
    common: bool = False,
) -> pl.DataFrame:
    """Rank a store's algorithms by their average relative percentage deviation (ARPD), best first.

    Seeds are averaged per instance first, and the algorithms that have a `rank` are compared on the same
    instances. The column `notes` says what qualifies each row. A proof that a stored schedule contradicts
    raises a warning.

    Args:
        store: A folder or an s3:// prefix.
        by: Instance factors, for a ranking per class, or algorithm parameters, to pool settings by them.
        reference: What deviations are measured from: "optimum" (proven where the store has a proof, else the
            best found), "best" (found), "best-known", or an algorithm's label.
        campaign: The campaign to rank; by default the one that was started last.
        problem: Without `campaign`, rank all campaigns on this problem together.
        exclude: Labels that only supply the reference. This, `by` and `reference` default to the campaign's.
        common: Rank every algorithm, on only the instances that all of them solved.
    """
    comparison = compare(
        store, by, reference, campaign=campaign, problem=problem, exclude=exclude, common=common
    )
    for sentence in comparison.contradictions:
        warnings.warn(f"Contradicted proof. {sentence}", stacklevel=2)
    return comparison.table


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
        ranking,
        published_table(results),
        cautions(ranking),
        remarks_on_history(results.study),
        contradictions(results),
        records(results),
    )
