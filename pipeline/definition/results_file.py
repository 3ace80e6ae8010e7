"""`results = "their.csv"`: a file of somebody else's results, with a row for each instance and seed."""

import re
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple, Self

from ...problems import InputError
from ...storage.files.numbers import Column, decimal_mark, parse, whole
from ...storage.files.rows import Row, split_rows
from ...storage.files.text import decode, read_bytes
from ...storage.files.workbook import SIGNATURES, read_sheets
from ...storage.starts import UNCHECKED_MARK
from .campaign import AlgorithmTable

# The headings of each column, the likeliest first. The problem's own name also heads the objective.
_HEADINGS = {
    "instance": ("instance", "instance name", "name", "file", "problem"),
    "objective": ("objective", "objective value", "value", "cost", "result", "makespan", "cmax"),
    "seed": ("seed", "run", "replicate", "repeat"),
    "seconds": ("seconds", "cpu seconds", "cpu time", "time", "cpu", "runtime"),
    "sequence": ("sequence", "permutation", "order", "solution"),
    "completions": ("completions",),
    "algorithm": ("algorithm",),
}
_HEADER_WITHIN = 50  # lines
_BLANKS = ("", "-", "–", "—", "na", "n/a", "nan", "none", "null")
_SECONDS = {None: 1, "seconds": 1, "minutes": 60, "hours": 3600, "days": 86400, "weeks": 604800}


class ResultRow(NamedTuple):
    """`objective` is in the user's unit, and `sequence` and `completions` are as they were written."""

    where: str
    instance: str
    seed: int
    objective: Decimal | None
    seconds: float | None
    sequence: str
    completions: str


@dataclass(frozen=True)
class ResultsFile:
    """`label` says so if any value comes without a sequence. `notes` are doubts about how the file was read."""

    path: Path
    name: str
    label: str
    rows: list[ResultRow]
    notes: list[str]

    @classmethod
    def read(cls, table: AlgorithmTable, folder: Path, problem: str) -> Self:
        path, doubts = folder / Path(table.results or "").expanduser(), list[str]()
        data = read_bytes(path)
        try:
            lines, delimiter = _lines(data)
            rows = _results(_columns(lines, table.name, problem, delimiter), delimiter, doubts)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        bare = any(not row.sequence for row in rows)
        label = (table.label or table.name) + UNCHECKED_MARK * bare
        return cls(path, table.name, label, rows, [f"{path.name}: {doubt}" for doubt in doubts])


def _lines(data: bytes) -> tuple[list[Row], str]:
    """The headings show the delimiter, which a sequence's own spaces or commas would hide."""
    if data.startswith(SIGNATURES):
        return next(iter(read_sheets(data, None).values()), []), "\t"
    text = decode(data)[0]
    for delimiter in "\t;|, ":
        for line in text.split("\n", _HEADER_WITHIN)[:_HEADER_WITHIN]:
            if delimiter in line and any(
                _heading(cell) in _HEADINGS["instance"] for cell in line.split(delimiter)
            ):
                return split_rows(text, delimiter, [])
    return split_rows(text, None, [])


def _heading(cell: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"[(\[](s|sec|seconds)[)\]]", "", cell.casefold())))


def _columns(lines: list[Row], name: str, problem: str, delimiter: str) -> dict[str, Column]:
    wanted = _HEADINGS | {"objective": (_heading(name), _heading(problem), *_HEADINGS["objective"])}
    for start, header in enumerate(lines):  # noqa: B007
        cells = list(map(_heading, header.cells))
        found = {
            role: [cells.index(each) for each in names if each in cells] for role, names in wanted.items()
        }
        places = {role: indices[0] for role, indices in found.items() if indices}
        if "instance" in places and places.keys() & {"objective", "sequence"}:
            break
    else:
        first = f"The first row has {', '.join(lines[0].filled[:12])}." if lines else "The file is empty."
        raise InputError(f"No row has the headings instance, and objective or sequence. {first}")
    rows, width = lines[start + 1 :], len(header.cells)
    if "algorithm" in places:
        rows = [row for row in rows if _heading(row.cell(places["algorithm"])) == _heading(name)] or rows
    for row in rows:
        if len(row.cells) > width:
            if places.get("sequence") != width - 1:
                raise InputError(f"{row.where}: there are {len(row.cells)} cells under {width} headings.")
            row.cells[width - 1 :] = [(" " if delimiter == " " else ",").join(row.cells[width - 1 :])]

    def column(place: int | None) -> Column:
        texts = [
            "" if place is None or row.cell(place).lower() in _BLANKS else row.cell(place) for row in rows
        ]
        return Column("" if place is None else header.cells[place], texts, lambda index: rows[index].where)

    return {role: column(places.get(role)) for role in wanted}


def _mark(columns: dict[str, Column], delimiter: str, doubts: list[str]) -> str:
    """The decimal mark. The readers' messages go on to name an option that a file of results lacks."""
    found: list[str] = []
    try:
        mark = decimal_mark(list(columns.values()), "," if delimiter == ";" else ".", found)
    except InputError as error:
        raise InputError(f"{str(error).partition(' Give ')[0]} Write thousands without a mark.") from None
    if "objective" in columns and any(mark in cell for cell in columns["objective"].cells):
        doubts += [doubt.partition(" If ")[0] for doubt in found]
    return mark


def _results(columns: dict[str, Column], delimiter: str, doubts: list[str]) -> list[ResultRow]:
    names, seeds = columns["instance"], columns["seed"]
    filled = {role: [index for index, cell in enumerate(columns[role].cells) if cell] for role in columns}
    stated = {role: columns[role].select(filled[role]) for role in ("objective", "seconds") if filled[role]}
    mark = _mark(stated, delimiter, doubts)
    units: dict[str, dict[str | None, str]] = {role: {} for role in stated}
    numbers = {role: parse(column, mark, units[role]) for role, column in stated.items()}
    objectives, seconds = (
        dict(zip(filled[role], numbers.get(role, ()), strict=True)) for role in ("objective", "seconds")
    )
    unit, *other_units = units.get("seconds") or [None]
    if other_units or unit not in _SECONDS:
        raise InputError(
            f"{[*units['seconds'].values()][-1]}: write every time as a plain number of seconds."
        )
    rows = []
    for index in sorted({*filled["objective"], *filled["sequence"]}):
        if not names.cells[index]:
            raise names.error(index, "the cell is empty. Enter the instance's name.")
        if (seed := whole(seeds.cells[index] or "0")) is None:
            raise seeds.error(index, f"{seeds.cells[index]!r} is not a whole number from 0.")
        if seconds.get(index, 0) < 0:
            raise columns["seconds"].error(index, "a time cannot be negative.")
        rows.append(
            ResultRow(
                names.place(index),
                names.cells[index],
                seed,
                Decimal(objectives[index]) if index in objectives else None,
                float(seconds[index]) * _SECONDS[unit] if index in seconds else None,
                columns["sequence"].cells[index],
                columns["completions"].cells[index],
            )
        )
    if not rows:
        raise InputError("No row below the headings has a result.")
    return rows
