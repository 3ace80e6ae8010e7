"""The driver's record of a node: the flights that it has, and the line to its crew."""

import math
import pickle
import time
from abc import ABC, abstractmethod
from itertools import count
from typing import Any

import numpy as np
import ray
from ray.exceptions import RayError, RayTaskError

from ....problems import InputError, Status
from ..batches import Chunk, Compiling
from ..pool import Delivery, Flight, Landing, Loss, Report
from .crew import Crew, loss_of
from .messages import News, Orders
from .remote import pinned, remotes

SILENT_SECONDS = 5.0
_IDLE_SECONDS = 20.0  # then the relay ends, because an autoscaler removes no node that has an actor
_RETRY_SECONDS = 2.0
_MOST_WITHDRAWALS = 2


class Node(ABC):
    """
    Attributes:
        taken: The CPUs that its flights ask for.
        orders: What its crew is yet to be told.
        returned: Flights that it has given back unstarted, for the pool to take.
        returned_at: When it last did so.
        other_version: Its version of shopbench, once that has proved not to be the driver's.
    """

    def __init__(self, node_id: str, host: str, cpus: int) -> None:
        self.id, self.cpus, self.name = node_id, cpus, f"Ray node {node_id[:8]} ({host})"
        self.taken, self.orders, self.draining = 0, Orders(), False
        self.returned: list[Flight] = []
        self.returned_at = -math.inf
        self.other_version: str | None = None
        self._flights: dict[int, Flight] = {}
        self._heard: dict[int, float] = {}  # by ticket: when it was sent, or last brought rows
        self._tickets = count()

    @abstractmethod
    def send(self) -> list[Any]:
        """Send the orders if that can be done now, and return what to wait for."""

    @abstractmethod
    def receive(self, ready: list[Any]) -> list[Report]:
        """Given those of the things to wait for that are ready."""

    @abstractmethod
    def close(self) -> None:
        """End its workers' tasks."""

    def is_listening(self) -> bool:
        """Whether orders would go at once."""
        return True

    def is_silent(self) -> bool:
        return False

    def withdraw(self) -> list[Report]:
        """Give up those flights of a silent node that are cheaper to do again than to wait for."""
        return []

    def add(self, flight: Flight) -> None:
        ticket = next(self._tickets)
        self._flights[ticket], self._heard[ticket] = flight, time.monotonic()
        self.taken += flight.work.cpus
        self.orders.start.append((ticket, flight.work.cpus, pickle.dumps(flight.work)))

    def clear(self) -> list[Flight]:
        """Close it, and take all its flights."""
        self.close()
        self.orders = Orders()
        return [self._remove(ticket) for ticket in list(self._flights)]

    def _remove(self, ticket: int) -> Flight:
        flight = self._flights.pop(ticket)
        del self._heard[ticket]
        self.taken -= flight.work.cpus
        return flight

    def _digest(self, news: News) -> list[Report]:
        """Whatever concerns a withdrawn flight is dropped, so no row is stored twice."""
        reports: list[Report] = [Compiling()] if news.compiling else []
        flights, now = self._flights, time.monotonic()
        for chunk, shares in news.rows:
            if not (wanted := [(ticket, size) for ticket, size in shares if ticket in flights]):
                continue
            if len(wanted) < len(shares):
                mask = np.repeat([ticket in flights for ticket, _ in shares], [size for _, size in shares])
                chunk = Chunk(chunk.rows.filter(mask), chunk.environment)
            self._heard.update((ticket, now) for ticket, _ in wanted)
            reports.append(Delivery(chunk, [(flights[ticket], size) for ticket, size in wanted]))
        reports += [Landing(self._remove(ticket), loss) for ticket, loss in news.ended if ticket in flights]
        if returned := [self._remove(ticket) for ticket in news.returned if ticket in flights]:
            self.returned, self.returned_at = self.returned + returned, now
        if news.other_version is not None:
            self.other_version = news.other_version
        return reports


class HomeNode(Node):
    """The node that the driver is on. The driver itself keeps its crew, which spares a process and a hop."""

    def __init__(self, node_id: str, host: str, cpus: int, version: str, setup: Any) -> None:
        super().__init__(node_id, host, cpus)
        self._crew = Crew(version, [setup], node_id, cpus)

    def send(self) -> list[Any]:
        orders, self.orders = self.orders, Orders()
        self._crew.obey(orders)
        return list(self._crew.streams)

    def receive(self, ready: list[Any]) -> list[Report]:
        self._crew.read(ready)
        return self._digest(self._crew.news())

    def close(self) -> None:
        self._crew.obey(Orders(drop=[task.ticket for task in self._crew.streams.values()]))


class AwayNode(Node):
    """Any other node. A relay there keeps its crew, and has at most one call to answer."""

    def __init__(self, node_id: str, host: str, cpus: int, version: str, setup: Any) -> None:
        super().__init__(node_id, host, cpus)
        self._crew_arguments = version, [setup], node_id, cpus
        self._relay: Any = None
        self._call: Any = None
        self._called = -math.inf
        self._doubted = False  # from the loss of a relay until a new one answers

    def is_listening(self) -> bool:
        return self._call is None

    def is_silent(self) -> bool:
        return self._doubted or (self._call is not None and time.monotonic() > self._called + SILENT_SECONDS)

    def send(self) -> list[Any]:
        if self._call is not None:
            return [self._call]
        now = time.monotonic()
        if self._flights or self.orders.drop or (self._doubted and now > self._called + _RETRY_SECONDS):
            if self._relay is None:
                there = remotes().relay.options(scheduling_strategy=pinned(self.id))
                self._relay = there.remote(*self._crew_arguments)
            self._call, self._called = self._relay.exchange.remote(pickle.dumps(self.orders)), now
            self.orders = Orders()
            return [self._call]
        if self.draining or now > self._called + _IDLE_SECONDS:
            self.close()
        return []

    def receive(self, ready: list[Any]) -> list[Report]:
        if not ready:
            return []
        call, self._call = self._call, None
        try:
            news = ray.get(call)
        except RayTaskError as error:
            raise error.cause if isinstance(error.cause, InputError) else error from None
        except RayError as error:
            self._doubted, loss = True, loss_of(error)
            return [Landing(flight, loss) for flight in self.clear()]
        self._doubted = False
        return self._digest(News(other_version=news) if isinstance(news, str) else news)

    def withdraw(self) -> list[Report]:
        """A flight waits for as long as it had gone without rows before, so a short cut costs no long run."""
        silence, loss = time.monotonic() - self._called, Loss(Status.CRASHED, f"{self.name} fell silent.")
        tickets = [
            ticket
            for ticket, flight in self._flights.items()
            if self._called - self._heard[ticket] < silence and flight.losses < _MOST_WITHDRAWALS
        ]
        self.orders.start = [each for each in self.orders.start if each[0] not in tickets]
        self.orders.drop += tickets
        return [Landing(self._remove(ticket), loss) for ticket in tickets]

    def close(self) -> None:
        """Ray ends the workers of a relay that is gone."""
        if self._relay is not None:
            ray.kill(self._relay)
        self._relay = self._call = None
