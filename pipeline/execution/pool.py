"""What the driver asks of the processes that do its work."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

from ...problems import Status
from .batches import Chunk, Compiling, Work


@dataclass(eq=False)
class Flight:
    """Work on its way: `done` items are back, and `losses` workers in a row were lost without doing one."""

    work: Work
    losses: int = 0
    done: int = 0


class Loss(NamedTuple):
    """A worker or its node is gone. A run that keeps causing that is stored with this status."""

    status: Status
    reason: str


class Delivery(NamedTuple):
    """The rows for the next items of some flights: in order, so many for each."""

    chunk: Chunk
    shares: list[tuple[Flight, int]]


class Landing(NamedTuple):
    """A flight's end, after all its deliveries."""

    flight: Flight
    loss: Loss | None = None


Report = Delivery | Landing | Compiling


class Pool(Protocol):
    @property
    def is_inline(self) -> bool:
        """Whether the runs share the driver's process, and would be charged for any further thread."""

    @property
    def lag(self) -> float:
        """The most seconds that rows take from a worker to the driver."""

    def cpus(self) -> int:
        """How many are there for this campaign now."""

    def has_room(self) -> bool:
        """Whether more work should be sent."""

    def submit(self, flight: Flight) -> None: ...

    def poll(self, seconds: float) -> list[Report]:
        """What has come back, after waiting at most so long for the first."""

    def cancel(self) -> None:
        """Abandon everything in flight."""
