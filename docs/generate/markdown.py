"""Text from the code, as Markdown."""

import re
from collections.abc import Iterable, Sequence

from benchmarks import support


def prose(text: str) -> str:
    """Escape what Markdown would take for its own, except within backticks."""
    parts = re.split(r"(`[^`]*`)", text)
    parts[::2] = (part.replace("*", r"\*").replace("<", "&lt;") for part in parts[::2])
    return "".join(parts)


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return support.table(header, ([prose(" ".join(cell.split())) for cell in row] for row in rows))
