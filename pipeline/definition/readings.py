"""What a campaign says about how its instance files were read."""

import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from ...storage.files import Reading


class Readings:
    """Files that were read alike, or that raise the same doubt, are reported together."""

    def __init__(self) -> None:
        self._layouts: defaultdict[str, dict[Path, None]] = defaultdict(dict)
        self._doubts: defaultdict[str, dict[Path, None]] = defaultdict(dict)

    def add(self, path: Path, reading: Reading) -> None:
        facts = (re.sub(r"\b(line|row) \d+", r"a \1", fact) for fact in reading.account)
        self._layouts["; ".join(dict.fromkeys(facts))][path] = None
        for doubt in reading.doubts:
            self._doubts[doubt][path] = None

    @property
    def layouts(self) -> list[str]:
        return [f"Read {_named(paths)}: {layout}." for layout, paths in self._layouts.items()]

    @property
    def doubts(self) -> list[str]:
        return [f"{_named(paths)}: {doubt}" for doubt, paths in self._doubts.items()]


def _named(paths: Iterable[Path]) -> str:
    names = [path.name for path in paths]
    return ", ".join(names) if len(names) < 4 else f"{names[0]} and {len(names) - 1:,} more files"
