"""The public benchmark suites, regenerated from their seeds."""

from functools import cache
from hashlib import blake2b
from pathlib import Path

from ...problems import Instance, canonical, unknown_name
from . import taillard, vallada
from .suite import Suite

__all__ = ["Suite", "find_suite", "list_suites", "load_suite", "revision"]


def list_suites() -> dict[str, Suite]:
    return {suite.name: suite for suite in (taillard.suite(), vallada.suite())}


def find_suite(name: str) -> Suite:
    suites = list_suites()
    if (found := suites.get(canonical(name))) is None:
        raise unknown_name("suite", name, suites)
    return found


def load_suite(name: str) -> list[Instance]:
    """Every instance of "taillard" or "vallada", in the published order, with its best-known values."""
    suite = find_suite(name)
    return [suite.make(entry) for entry in suite.entries]


@cache
def revision() -> str:
    """A hash of the suites' code and figures, so that a store takes up a corrected best-known value."""
    files = sorted(path for path in Path(__file__).parent.iterdir() if path.is_file())
    return blake2b(b"".join(path.read_bytes() for path in files), digest_size=8).hexdigest()
