"""One node's workers: a streaming task for each piece of work, and their rows joined into one message."""

import time
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import pyarrow as pa
import ray
from ray.exceptions import OutOfMemoryError, RayError, RayTaskError, TaskUnschedulableError

from ....problems import InputError, Status
from ..batches import Chunk, Compiling
from ..pool import Loss
from .messages import RELAY_SECONDS, News, Orders
from .remote import pinned, remotes

# A wait costs in proportion to what it waits for, so arrivals get this long for each to pile up.
_PAUSE_SECONDS = 0.0004
_SHORTEST_PAUSE = 0.005


def wait_for_any(awaited: list[Any], seconds: float) -> list[Any]:
    """Those of Ray's references and streams that are ready, after waiting at most so long for the first."""
    if not awaited:
        time.sleep(seconds)
        return []
    if (pause := min(_PAUSE_SECONDS * len(awaited), seconds)) > _SHORTEST_PAUSE:
        time.sleep(pause)
        return _ready(awaited) or list(ray.wait(awaited, timeout=seconds - pause)[0])
    return list(ray.wait(awaited, timeout=seconds)[0])


def _ready(awaited: list[Any]) -> list[Any]:
    return list(ray.wait(awaited, num_returns=len(awaited), timeout=0)[0]) if awaited else []


def loss_of(error: RayError) -> Loss:
    status = Status.OUT_OF_MEMORY if isinstance(error, OutOfMemoryError) else Status.CRASHED
    return Loss(status, str(error).strip().partition("\n")[0])


@dataclass
class _Task:
    ticket: int
    cpus: int
    waiting_since: float | None


class Crew:
    """`streams` are its tasks. Ray starts each when CPUs are free, so the node can be shared with other jobs."""

    def __init__(self, version: str, setup: list[Any], node_id: str, cpus: int) -> None:
        self._version, self._setup, self._node_id, self._cpus = version, setup, node_id, cpus
        self.streams: dict[Any, _Task] = {}
        self._by_width: dict[int, Any] = {}
        self._news = News()
        self._chunks: dict[str | None, list[tuple[int, Chunk]]] = defaultdict(list)

    def exchange(self, orders: Orders) -> News:
        """For a driver on another node. The news come early if the workers are about to run out of work."""
        self.obey(orders)
        closes = time.monotonic() + RELAY_SECONDS
        while self.streams and not self._is_hungry() and (left := closes - time.monotonic()) > 0:
            self.read(wait_for_any(list(self.streams), left))
        return self.news()

    def obey(self, orders: Orders) -> None:
        now = time.monotonic()
        if orders.recall_after is not None:
            self.read(_ready(list(self.streams)))
            for stream, task in list(self.streams.items()):
                if task.waiting_since is not None and now - task.waiting_since >= orders.recall_after:
                    self._news.returned.append(self._cancel(stream))
        if dropped := set(orders.drop):
            for stream in [stream for stream, task in self.streams.items() if task.ticket in dropped]:
                self._cancel(stream)
        for ticket, cpus, work in orders.start:
            if cpus not in self._by_width:
                here = pinned(self._node_id)
                self._by_width[cpus] = remotes().task.options(num_cpus=cpus, scheduling_strategy=here)
            stream = self._by_width[cpus].remote(self._version, self._setup, work, orders.may_recall)
            self.streams[stream] = _Task(ticket, cpus, now if orders.may_recall else None)

    def read(self, ready: list[Any]) -> None:
        """Take all that these streams have."""
        while ready:
            ready = _ready([stream for stream in ready if self._read_one(stream)])

    def news(self) -> News:
        """What has been read since the last call."""
        news, self._news = self._news, News()
        for alike in self._chunks.values():
            chunk = alike[0][1]
            if len(alike) > 1:
                rows = pa.concat_tables((each.rows for _, each in alike), promote_options="permissive")
                chunk = Chunk(rows.combine_chunks(), chunk.environment)
            news.rows.append((chunk, [(ticket, len(each.rows)) for ticket, each in alike]))
        self._chunks.clear()
        return news

    def _is_hungry(self) -> bool:
        if self._news.returned:
            return True
        return bool(self._news.ended) and sum(task.cpus for task in self.streams.values()) <= 1.5 * self._cpus

    def _cancel(self, stream: Any) -> int:
        ray.cancel(stream)
        return self.streams.pop(stream).ticket

    def _read_one(self, stream: Any) -> bool:
        """Whether the stream goes on."""
        task = self.streams[stream]
        try:
            message = ray.get(next(stream))
        except StopIteration:
            self._news.ended.append((task.ticket, None))
        except RayTaskError:
            raise
        except TaskUnschedulableError:  # the node is being drained
            self._news.returned.append(task.ticket)
        except RayError as error:
            self._news.ended.append((task.ticket, loss_of(error)))
        else:
            if isinstance(message, InputError):
                raise message
            if isinstance(message, Chunk):
                self._chunks[message.environment.get("environment_id")].append((task.ticket, message))
                return True
            if isinstance(message, Compiling):
                self._news.compiling = True
                return True
            if message == self._version:
                task.waiting_since = None
                return True
            self._news.other_version = message
        del self.streams[stream]
        return False
