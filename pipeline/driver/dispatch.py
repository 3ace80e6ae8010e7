"""The driver's loop: keep the workers fed, save what comes back, and send again what does not."""

import time
from collections import deque
from typing import Protocol

from ..execution.batches import REPORT_SECONDS, Chunk, Work
from ..execution.pool import Flight, Loss, Pool
from ..services.signals import postponed

_POLL_SECONDS = 0.25
_SAVE_SECONDS = 1.5  # with REPORT_SECONDS and a poll, the longest that a finished run goes unsaved
_SAVE_BYTES = 32_000_000
_MOST_LOSSES = 5


class Stage(Protocol):
    """A supply of work, and what becomes of its rows."""

    def take(self, cpus: int) -> Work | None: ...

    def receive(self, flight: Flight, chunk: Chunk) -> None:
        """Take note of the rows for the items from `flight.done` on."""

    def give_up(self, work: Work, loss: Loss) -> Chunk:
        """The row for a single item that no worker survives."""

    def save(self, chunks: list[Chunk]) -> None: ...

    def show(self, cpus: int) -> None:
        """Bring the progress display up to date."""


class Dispatcher:
    def __init__(self, stage: Stage, pool: Pool) -> None:
        self._stage, self._pool = stage, pool
        self._again: deque[Flight] = deque()
        self._in_flight = 0
        self._unsaved: list[Chunk] = []
        self._unsaved_bytes = 0
        self._save_at = 0.0

    def run(self) -> None:
        """Do all of the stage's work. However this ends, the rows that have come back are saved."""
        with postponed() as signals:
            try:
                while not signals and self._feed():
                    self._collect()
                closes = time.monotonic() + REPORT_SECONDS + _POLL_SECONDS
                while self._in_flight and time.monotonic() < closes:
                    self._collect()
            finally:
                try:
                    self._save()
                finally:
                    if self._in_flight:
                        self._pool.cancel()
        if signals:  # and the handler has let it pass
            raise KeyboardInterrupt

    def _feed(self) -> bool:
        """Whether anything is in flight."""
        while self._pool.has_room():
            if self._again:
                flight = self._again.popleft()
            elif work := self._stage.take(max(self._pool.cpus(), 1)):
                flight = Flight(work)
            else:
                break
            self._pool.submit(flight)
            self._in_flight += 1
        return self._in_flight > 0

    def _collect(self) -> None:
        for flight, report in self._pool.poll(_POLL_SECONDS):
            if isinstance(report, Chunk):
                self._keep(flight, report)
            else:
                self._land(flight, report)
        if time.monotonic() > self._save_at or self._unsaved_bytes > _SAVE_BYTES:
            self._save()
        self._stage.show(self._pool.cpus())

    def _keep(self, flight: Flight, chunk: Chunk) -> None:
        if not self._unsaved:
            self._save_at = time.monotonic() + _SAVE_SECONDS
        self._unsaved.append(chunk)
        self._unsaved_bytes += chunk.rows.nbytes
        self._stage.receive(flight, chunk)
        flight.done += len(chunk.rows)

    def _land(self, flight: Flight, loss: Loss | None) -> None:
        """Share out what is left. If workers keep dying, the first item is suspect and travels alone."""
        self._in_flight -= 1
        if not (rest := flight.work.after(flight.done)):
            return
        losses = 0 if loss is None else 1 if flight.done else flight.losses + 1
        if loss and losses >= _MOST_LOSSES and len(rest) == 1:
            self._keep(flight, self._stage.give_up(rest, loss))
        elif losses > 1 and len(rest) > 1:
            self._again += [Flight(rest.first(), losses), *map(Flight, rest.after(1).split(2))]
        else:
            self._again += [Flight(part, losses) for part in rest.split(max(self._pool.cpus(), 1))]

    def _save(self) -> None:
        chunks, self._unsaved, self._unsaved_bytes = self._unsaved, [], 0
        if chunks:
            self._stage.save(chunks)
