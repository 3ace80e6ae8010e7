"""Printing tables. Results go to standard output, and remarks on them to standard error."""

import os
import sys
from collections.abc import Iterable, Sequence
from dataclasses import replace
from enum import StrEnum
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import polars as pl
    from rich.console import Console

    from ..analysis.comparison import Comparison
    from ..analysis.text.formats import Sheet

_UNLIMITED = 1_000_000
_GAP = 2


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"
    MARKDOWN = "markdown"
    LATEX = "latex"


def print_comparison(comparison: "Comparison", output_format: Format = Format.TABLE) -> None:
    """The ranking, then how it agrees with the paper, then every note and announcement."""
    from ..analysis.text.layout import DISPENSABLE
    from ..analysis.text.published import agreement

    if output_format == Format.TABLE:
        print_text(comparison.title, "bold")
        sheet = comparison.sheet()
        print_sheet(sheet, DISPENSABLE if comparison.layout == "long" else ())
        for sentence in [
            *(note for note in sheet.notes if note.startswith("†")),
            comparison.caption,
            *agreement(comparison.published),
        ]:
            print_text(sentence, "dim")
    else:
        readable = output_format in (Format.MARKDOWN, Format.LATEX)
        print_table(comparison.table, output_format, comparison.sheet() if readable else None)
        print_remarks("Note:", [comparison.caption])
    print_notes(comparison)


def print_notes(comparison: "Comparison") -> None:
    print_remarks("Note:", comparison.notes)
    print_remarks("Versions:", comparison.verdicts, "bold")
    print_remarks("New best:", comparison.records, "bold green")
    print_remarks("CONTRADICTED PROOF:", comparison.contradictions, "bold white on red")


def print_table(
    frame: "pl.DataFrame", output_format: Format, sheet: "Sheet | None" = None, notes: list[str] | None = None
) -> None:
    """CSV and JSON hold the frame's full values. The other formats show `sheet`, if there is one.

    `notes` qualify the table, and go with it into every format but the terminal's.
    """
    import polars as pl

    from ..analysis.text.formats import Sheet, csv_text, json_text

    if output_format in (Format.CSV, Format.JSON):
        if notes is not None:
            frame = frame.with_columns(notes=pl.lit(" ".join(notes) or None, pl.String))
        print(csv_text(frame) if output_format == Format.CSV else json_text(frame))
        return
    sheet = sheet or Sheet.of(frame)
    sheet = replace(sheet, notes=notes or sheet.notes)
    if output_format == Format.TABLE:
        print_sheet(sheet)
    else:
        print(sheet.markdown() if output_format == Format.MARKDOWN else sheet.latex())


def print_sheet(sheet: "Sheet", dispensable: Sequence[str] = ()) -> None:
    """Never cut or wrap a value: drop the dispensable columns, in order, while the table is too wide."""
    from rich.text import Text

    from ..analysis.wording import plain_text

    console, dropped = _console(), []
    for heading in dispensable:
        if heading in sheet.header and sum(_widths(sheet)) + _GAP * (len(sheet.header) - 1) > console.width:
            sheet = sheet.without({heading})
            dropped.append(heading)
    widths, lines = _widths(sheet), []
    rule = Text(
        ("-" if console.options.ascii_only else "─") * (sum(widths) + _GAP * (len(widths) - 1)), "dim"
    )
    for row, cells in enumerate([sheet.header, *sheet.rows], start=-1):
        texts = []
        for column, cell in enumerate(cells):
            text = Text(plain_text(cell), "bold" if row < 0 or (row, column) in sheet.bold else "")
            text.align("right" if sheet.numeric[column] else "left", widths[column])
            texts.append(text)
        line = Text(" " * _GAP).join(texts)
        line.rstrip()
        lines += [rule, line] if row == 0 or row in sheet.breaks else [line]
    console.print(Text("\n").join(lines), soft_wrap=True)
    if dropped:
        print_text(f"Too wide for this terminal: {', '.join(dropped)}.", "dim")


def print_text(text: str, style: str = "") -> None:
    from rich.text import Text

    from ..analysis.wording import plain_text

    _console().print(Text(plain_text(text), style))


def print_remarks(heading: str, sentences: Iterable[str], style: str = "yellow") -> None:
    from rich.text import Text

    from ..analysis.wording import plain_text

    sys.stdout.flush()
    for sentence in sentences:
        _console(stderr=True).print(Text.assemble((heading, style), " ", plain_text(sentence)))


def _widths(sheet: "Sheet") -> list[int]:
    from rich.cells import cell_len

    from ..analysis.wording import plain_text

    return [
        max(cell_len(plain_text(cell)) for cell in column)
        for column in zip(sheet.header, *sheet.rows, strict=True)
    ]


def _console(stderr: bool = False) -> "Console":
    """A pipe has no width, unless COLUMNS gives it one."""
    from rich.console import Console

    stream = sys.stderr if stderr else sys.stdout
    if hasattr(stream, "reconfigure") and stream.errors == "strict":
        stream.reconfigure(errors="replace")
    limited = stream.isatty() or "COLUMNS" in os.environ
    return Console(stderr=stderr, width=None if limited else _UNLIMITED, highlight=False)
