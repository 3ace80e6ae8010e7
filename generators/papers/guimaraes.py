"""Guimarães, Ouazene, de Souza and Yalaoui (2019), section 5."""

from typing import Annotated

from annotated_types import MinLen

from ...problems import Instance, limits
from ..registry import Jobs, Machines, generator
from ..stream import Stream


@generator("guimaraes")
def guimaraes(stream: Stream, *, jobs: Jobs, lines: Annotated[tuple[Machines, ...], MinLen(1)]) -> Instance:
    """Times from 1 to 99 on parallel lines, each of the given length, and on the assembly machine."""
    machines = sum(lines) + 1
    limits.require_size(jobs, machines)
    balance = "equal" if len(set(lines)) == 1 else "unequal"
    return Instance(stream.integers(1, 99, (jobs, machines)), lines=lines, factors={"balance": balance})
