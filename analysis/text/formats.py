"""Tables as CSV, JSON, Markdown and LaTeX, in which every name stays plain text."""

import html
import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import polars as pl

from ..wording import clean_labels, plain_text
from .latex import latex_text

_BREAK = "\n"
_MARKDOWN = re.compile(r"[\\`*|~$]|<(?! )|&(?=#?\w+;)|\](?=[(\[:])|(?<![^\W_])_|_(?![^\W_])")


@dataclass(frozen=True)
class Sheet:
    """A table of finished text.

    Attributes:
        header: LaTeX breaks a heading where it has a line break, and the other formats set a space.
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
        """A tabular for the booktabs package, with labels as a paper has them."""

        def escape(text: str) -> str:
            return latex_text(clean_labels(text))

        lines = [
            rf"\begin{{tabular}}{{{''.join('r' if numeric else 'l' for numeric in self.numeric)}}}",
            r"\toprule",
            rf"{' & '.join(_stacked(list(map(escape, text.split(_BREAK)))) for text in self.header)} \\",
        ]
        for index, row in enumerate(self._marked(escape, r"\textbf{{{}}}")):
            lines += [r"\midrule"] * (index == 0 or index in self.breaks) + [rf"{' & '.join(row)} \\"]
        # A note takes no width of its own, which would stretch the last column.
        cell, box = rf"\multicolumn{{{len(self.header)}}}{{l}}", rf"\parbox[t]{{{self._ems():.0f}em}}"
        texts = [rf"\footnotesize\raggedright {escape(note)}\strut" for note in self.notes]
        notes = [rf"{cell}{{\rlap{{{box}{{{text}}}}}}} \\" for text in texts]
        return "\n".join([*lines, r"\bottomrule", *notes, r"\end{tabular}"])

    def html(self) -> str:
        """For a notebook, which has a style of its own."""
        sides = [f'style="text-align: {"right" if numeric else "left"}"' for numeric in self.numeric]

        def line(tag: str, cells: Iterable[str], rule: bool = False) -> str:
            inner = "".join(f"<{tag} {side}>{cell}</{tag}>" for side, cell in zip(sides, cells, strict=True))
            return f'<tr style="border-top: 1px solid gray">{inner}</tr>' if rule else f"<tr>{inner}</tr>"

        rows = [
            line("td", cells, row in self.breaks)
            for row, cells in enumerate(self._marked(html.escape, "<b>{}</b>"))
        ]
        table = f"<table><thead>{line('th', map(html.escape, self.header))}</thead><tbody>{''.join(rows)}</tbody></table>"
        return table + "".join(f"<p><b>Note:</b> {html.escape(note)}</p>" for note in self.notes)

    def _ems(self) -> float:
        """About how wide the tabular is."""
        headings = [max(text.split(_BREAK), key=len) for text in self.header]
        widths = [
            max(len(clean_labels(text)) for text in column)
            for column in zip(headings, *self.rows, strict=True)
        ]
        return max(0.46 * sum(widths) + 1.2 * (len(widths) - 1), 16)

    def _marked(self, escape: Any, bold: str) -> list[list[str]]:
        return [
            [
                (bold if (row, column) in self.bold else "{}").format(escape(text))
                for column, text in enumerate(cells)
            ]
            for row, cells in enumerate(self.rows)
        ]


def _stacked(lines: list[str]) -> str:
    return (
        lines[0]
        if len(lines) == 1
        else r"\begin{tabular}[b]{@{}r@{}}" + r" \\ ".join(lines) + r"\end{tabular}"
    )


def markdown_text(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", plain_text(text))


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
