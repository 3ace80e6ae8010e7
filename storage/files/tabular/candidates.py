"""A column whose role is sought, and what can be seen of it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..draft import FIELDS
from ..headings import is_outright, words
from ..numbers import Column, is_number, plain, roughly
from ..options import ROLES, Options
from .work import names_work

SETTLE_MACHINES = "list the machines with machine_columns (--machine-columns)"
_SAMPLE = 200  # cells, spread over the column


class Judgement(NamedTuple):
    """One of `ROLES`, and why. One that is not `sure` becomes a warning."""

    role: str
    evidence: str
    sure: bool = True


@dataclass(eq=False)
class Candidate:
    column: Column
    index: int
    heading: str | None  # the role that its label suggests
    verdict: Judgement | None
    table: Sequence["Candidate"]
    options: Options
    promised: int | None  # the machines, if a size line gives them

    def __post_init__(self) -> None:
        self.label, self.cells = self.column.label, self.column.cells
        self.numbers = len(self.cells) if plain(self.cells) else sum(map(is_number, self.cells))
        self.distinct = len(set(self.cells)) == len(self.cells)
        self.outright = self.heading in FIELDS and is_outright(self.label, self.heading or "")
        # What "Cell 1" and "Cell 2" share, or A and B, or words with one ending in another language.
        stem = re.sub(r"\d+|\b[a-z]$", "#", text := words(self.label))
        self.family = stem if stem != text else re.sub(r".*(?:e[lr]?(n)|(age|ur[ae]))$|.*", r"\1\2", text)

    @property
    def role(self) -> str | None:
        return self.verdict.role if self.verdict else None

    @property
    def peers(self) -> list["Candidate"]:
        """The other columns that are machines, or still may be."""
        others = (each for each in self.table if each is not self)
        return [c for c in others if c.role == "machine" or (not c.role and c.heading in (None, "time"))]

    @property
    def leading(self) -> bool:
        """Whether it stands where job names do, and no heading puts them elsewhere."""
        return self is self.table[0] and not self.table_has("job")

    def table_has(self, role: str) -> bool:
        return any(role in (each.heading, each.role) for each in self.table)

    @cached_property
    def named(self) -> bool:
        """Whether its heading reads like a machine's."""
        kin = (each for each in self.peers if each.family == self.family != "")
        return names_work(self.label) or any(kin)

    @cached_property
    def values(self) -> NDArray[np.float64]:
        sample = self.cells[:: len(self.cells) // _SAMPLE + 1]
        return np.array([roughly(cell, self.options.decimal) for cell in sample])

    @cached_property
    def size(self) -> float:
        return float(self.values.mean())

    @property
    def work(self) -> NDArray[np.float64]:
        """Each job's time on the peers."""
        return sum((each.values for each in self.peers), 0 * self.values)

    def dwarfs(self, factor: float) -> bool:
        """Whether its values are so many times those of a typical peer."""
        sizes = sorted(each.size for each in self.peers)
        return bool(sizes) and self.size > factor * sizes[(len(sizes) - 1) // 2] > 0

    @property
    def remedy(self) -> str:
        option = f'the option columns (--column "{self.label or self.index + 1}=ROLE")'
        return f"To settle it, give {option} with one of {', '.join(ROLES)}; or {SETTLE_MACHINES}."
