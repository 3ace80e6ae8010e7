"""One start of a campaign, stage by stage: generate, plan, execute, rank, report."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from threading import Event
from typing import TYPE_CHECKING

import pyarrow as pa

from ...storage.store import Store
from ..definition.design import Design
from ..execution.pool import Pool
from ..planning.catalog import Catalog, to_run
from ..planning.history import kept_runs
from ..planning.plan import Plan
from ..planning.record import record_plan
from .dispatch import Dispatcher, Stage
from .progress import Progress, duration
from .stages import Execution, Generation

if TYPE_CHECKING:
    from ...analysis.comparison import Comparison


@dataclass
class Outcome:
    """What `run` did.

    Attributes:
        store: The store's location.
        planned: The campaign's runs.
        executed: Those of them that this call did; the store had the others.
        failed: Those of them that the store holds as failed, whichever call did them.
        seconds: From the first stage to the last run's being stored.
        comparison: The ranking, with any published figures; None if there is none.
        report: Where the HTML report is; None if there is none.
    """

    store: str
    planned: int = 0
    executed: int = 0
    failed: int = 0
    seconds: float = 0.0
    comparison: "Comparison | None" = None
    report: str | None = None


class Driver:
    """Call the `stages` in order. Each leaves its part of `outcome`. Setting `cancelled` acts as Ctrl-C does."""

    def __init__(self, design: Design, store: Store, progress: Progress, retry_failed: bool) -> None:
        self.design, self.progress = design, progress
        self._store, self._retry_failed = store, retry_failed
        self.outcome = Outcome(str(store.location))
        self.cancelled = Event()

    def stages(self, pool: Pool, report: bool) -> list[Callable[[], None]]:
        self._pool = pool
        return [self.generate, self.plan, self.execute, self.rank, *([self.report] if report else [])]

    def generate(self) -> None:
        self._began = time.monotonic()
        self._catalog = Catalog(self.design.families, self._store)
        self._dispatch(Generation(self.design, self._catalog, self._store, self.progress))

    def plan(self) -> None:
        instances = self._catalog.close()
        self._plan = plan = Plan(to_run(instances), self.design.variants, self._store, self._retry_failed)
        count, notes, refused = record_plan(self._store, self.design, instances, plan.total)
        self.outcome.planned, self.outcome.failed = plan.total, refused
        self.progress.say(
            f"{self.design.campaign.name}: instances {count:,}, algorithms {len(plan.variants):,}, "
            f"runs {plan.total:,}, already stored {plan.stored:,}."
        )
        for note in notes:
            self.progress.warn(note)
        for note in kept_runs(self.design, plan):
            self.progress.note(note)

    def execute(self) -> None:
        outcome = self.outcome
        execution = Execution(self.design, self._catalog, self._plan, self._store, self.progress)
        self._dispatch(execution)
        outcome.executed = execution.done
        outcome.failed += self._plan.failed + execution.failed
        del execution, self._catalog, self._plan  # the ranking needs the memory
        self._store.settle()
        pa.default_memory_pool().release_unused()
        outcome.seconds = time.monotonic() - self._began
        self.progress.say(f"Runs done: {outcome.executed:,} in {duration(outcome.seconds)}.")
        if outcome.failed:
            self.progress.warn(
                f"{outcome.failed:,} of {outcome.planned:,} runs have failed. "
                f"`shopbench status {outcome.store}` says why, and --retry-failed runs them again."
            )

    def rank(self) -> None:
        with self._optional("ranking"):
            from ...analysis.comparison import compare

            self.outcome.comparison = compare(self._store, campaign=self.design.setup.campaign_id)

    def report(self) -> None:
        if not (ranked := self.outcome.comparison):
            return
        with self._optional("report"):
            from ...analysis.comparison import compare_results
            from ...analysis.report import save_report
            from ...analysis.report.sections import build_report

            in_classes = bool(self.design.campaign.ranking.by)
            overall = compare_results(ranked.ranking.results, by=[]) if in_classes else ranked
            self.outcome.report = save_report(build_report(overall))

    def _dispatch(self, stage: Stage) -> None:
        try:
            Dispatcher(stage, self._pool, self.cancelled).run()
        finally:
            self.progress.clear()

    @contextmanager
    def _optional(self, product: str) -> Iterator[None]:
        """The runs are stored by now, and no fault in looking at them may suggest otherwise."""
        try:
            yield
        except Exception as error:
            self.progress.warn(f"The runs are stored, but there is no {product}: {error}")
