"""Tables as CSV, JSON, Markdown and LaTeX, in which every name stays plain text."""

import json
import re
from dataclasses import dataclass, field
from typing import Any

import polars as pl

from ..wording import plain_text

_MARKDOWN = re.compile(r"[\\`*|~$]|<(?! )|&(?=#?\w+;)|\](?=[(\[:])|(?<![^\W_])_|_(?![^\W_])")
_LATEX = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {character: f"{{{character}}}" for character in "[]*"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "±": r"$\pm$",
        "µ": r"$\mu$",
        "×": r"$\times$",
        "²": r"$^2$",
        "–": "--",
    }
)


@dataclass(frozen=True)
class Sheet:
    """A table of finished text.

    Attributes:
        numeric: For each column, whether it is aligned on the right.
        bold: The (row, column) of each cell that holds a best value.
        breaks: The rows that begin a new group.
        notes: What qualifies the table. Markdown and LaTeX set it below.
    """

    header: list[str]
    rows: list[list[str]]
    numeric: list[bool]
    bold: set[tuple[int, int]] = field(default_factory=set)
    breaks: set[int] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, frame: pl.DataFrame) -> "Sheet":
        rows = [[_cell_text(value) for value in row] for row in frame.iter_rows()]
        return cls(frame.columns, rows, [kind.is_numeric() for kind in frame.dtypes])

    def without(self, headings: set[str]) -> "Sheet":
        kept = [column for column, heading in enumerate(self.header) if heading not in headings]
        return Sheet(
            [self.header[column] for column in kept],
            [[row[column] for column in kept] for row in self.rows],
            [self.numeric[column] for column in kept],
            {(row, kept.index(column)) for row, column in self.bold if column in kept},
            self.breaks,
            self.notes,
        )

    def markdown(self) -> str:
        rule = ["---:" if numeric else "---" for numeric in self.numeric]
        lines = [list(map(markdown_text, self.header)), rule, *self._marked(markdown_text, "**{}**")]
        table = "\n".join(f"| {' | '.join(line)} |" for line in lines)
        return "\n\n".join([table, *(f"Note: {markdown_text(note)}" for note in self.notes)])

    def latex(self) -> str:
        """A tabular for the booktabs package."""
        lines = [
            rf"\begin{{tabular}}{{{''.join('r' if numeric else 'l' for numeric in self.numeric)}}}",
            r"\toprule",
            rf"{' & '.join(map(latex_text, self.header))} \\",
        ]
        for index, row in enumerate(self._marked(latex_text, r"\textbf{{{}}}")):
            lines += [r"\midrule"] * (index == 0 or index in self.breaks) + [rf"{' & '.join(row)} \\"]
        cell = rf"\multicolumn{{{len(self.header)}}}{{p{{0.9\linewidth}}}}"
        notes = [
            rf"{cell}{{\footnotesize {latex_text(note).replace('--', '-{}-')}}} \\" for note in self.notes
        ]
        return "\n".join([*lines, r"\bottomrule", *notes, r"\end{tabular}"])

    def _marked(self, escape: Any, bold: str) -> list[list[str]]:
        return [
            [
                (bold if (row, column) in self.bold else "{}").format(escape(text))
                for column, text in enumerate(cells)
            ]
            for row, cells in enumerate(self.rows)
        ]


def markdown_text(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", plain_text(text))


def latex_text(text: str) -> str:
    return re.sub(r"(?<![\w-])-(?=\d)", "$-$", plain_text(text).translate(_LATEX))


def csv_text(frame: pl.DataFrame) -> str:
    """Lists become JSON. Text that a spreadsheet would take for a formula gets a leading apostrophe."""
    formula = r"^([=+\-@\t\r])"
    awkward = [
        name for name, kind in frame.schema.items() if kind.is_nested() or kind in (pl.Duration, pl.Binary)
    ]
    frame = frame.with_columns(
        pl.Series(name, map(_cell_text, frame[name].to_list()), pl.String) for name in awkward
    )
    frame = frame.with_columns(pl.col(pl.String).str.replace(formula, "'$1"))
    return frame.rename(lambda name: re.sub(formula, r"'\1", name)).write_csv().removesuffix("\n")


def json_text(frame: pl.DataFrame) -> str:
    """A list of rows, one a line. JSON has no infinity or NaN, so they become null."""
    floats = pl.col(pl.Float32, pl.Float64)
    rows = frame.with_columns(pl.when(floats.is_finite()).then(floats)).iter_rows(named=True)
    return "[" + ",\n ".join(json.dumps(row, default=str) for row in rows) + "]"


def _cell_text(value: Any) -> str:
    if isinstance(value, list | dict | bool):
        return json.dumps(value, default=str)
    if isinstance(value, float):
        return f"{value:.6g}" if abs(value) < 1e5 else f"{value:.1f}"
    return "" if value is None else str(value)
