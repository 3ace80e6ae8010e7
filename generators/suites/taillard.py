"""The 120 flow shops of Taillard (1993), from his generator and seeds."""

from functools import cache
from typing import NamedTuple

from ...problems import Instance
from ...problems.instance import Factor
from .congruential import Congruential
from .suite import Suite, read_figures

_RANDOM = Congruential(16807, 0, 2**31 - 1)


class _Entry(NamedTuple):
    jobs: int
    machines: int
    seed: int
    makespan: int
    flowtime: int


@cache
def suite() -> Suite:
    entries: dict[str, dict[str, Factor]] = {
        name: {"jobs": entry.jobs, "machines": entry.machines} for name, entry in _entries().items()
    }
    summary = (
        "Taillard (1993): 120 instances from 20 × 5 to 500 × 20, with best-known makespans and flow times."
    )
    return Suite("taillard", summary, entries, _regenerate)


@cache
def _entries() -> dict[str, _Entry]:
    entries = [
        _Entry(size["jobs"], size["machines"], *figures)
        for size in read_figures("taillard")["sizes"]
        for figures in zip(size["seeds"], size["makespan"], size["flowtime"], strict=True)
    ]
    return {f"ta{number:03}": entry for number, entry in enumerate(entries, 1)}


def _regenerate(name: str) -> Instance:
    """Times from 1 to 99, drawn machine by machine."""
    jobs, machines, seed, makespan, flowtime = _entries()[name]
    times = 1 + _RANDOM.below(_RANDOM.states(seed, jobs * machines), 99)
    return Instance(times.reshape(machines, jobs).T, best_known={"makespan": makespan, "flowtime": flowtime})
