"""Printing for the commands that must start quickly, and so do without polars."""

import re
import sys
from collections.abc import Sequence


def say(text: str, error: bool = False) -> None:
    """Print names from a user's file without their control characters, on a terminal of any encoding."""
    stream = sys.stderr if error else sys.stdout
    text = re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)
    encoding = stream.encoding or "utf-8"
    print(text.encode(encoding, "replace").decode(encoding), file=stream, flush=True)


def aligned(rows: Sequence[Sequence[str]], left: Sequence[int]) -> str:
    """Columns two spaces apart, flush right but for those in `left`."""
    from rich.cells import cell_len

    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]

    def padded(column: int, cell: str) -> str:
        gap = " " * (widths[column] - cell_len(cell))
        return cell + gap if column in left else gap + cell

    return "\n".join("  ".join(padded(*each) for each in enumerate(row)).rstrip() for row in rows)
