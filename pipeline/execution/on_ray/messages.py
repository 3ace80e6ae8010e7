"""What the driver and a node's crew tell each other. Each flight on a node is known by a ticket."""

from dataclasses import dataclass, field

from ..batches import Chunk
from ..pool import Loss

# A crew gathers its workers' rows for this long at most.
RELAY_SECONDS = 0.5


@dataclass
class Orders:
    """
    Attributes:
        start: The ticket, the CPUs and the pickle of each new piece of work.
        drop: Tickets whose work has been sent elsewhere.
        recall_after: Give back the work that has waited so many seconds without starting.
        may_recall: Whether the new work is to say when it starts, which costs a message.
    """

    start: list[tuple[int, int, bytes]] = field(default_factory=list)
    drop: list[int] = field(default_factory=list)
    recall_after: float | None = None
    may_recall: bool = True


@dataclass
class News:
    """
    Attributes:
        rows: Chunks, each with the tickets that its rows belong to, in order, and how many each has.
        ended: The tickets whose worker has stopped, and the loss if it died.
        returned: The tickets whose work has not started, and will not.
        other_version: The version of shopbench that a worker has, if it is not the driver's.
        compiling: Whether a worker has begun to compile.
    """

    rows: list[tuple[Chunk, list[tuple[int, int]]]] = field(default_factory=list)
    ended: list[tuple[int, Loss | None]] = field(default_factory=list)
    returned: list[int] = field(default_factory=list)
    other_version: str | None = None
    compiling: bool = False
