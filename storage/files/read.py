"""`shopbench.read_instances`: recognising a file by its content."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...problems import InputError, Instance
from .draft import Draft, Reading
from .json_file import looks_like_json, read_json
from .options import Options, option
from .rows import DELIMITERS, Row, split_rows
from .sized.layouts import read_sized
from .tabular.tables import read_table
from .text import decode, read_bytes
from .workbook import SIGNATURES, read_sheets


def read_instances(path: str | os.PathLike[str], **options: Any) -> list[Instance]:
    """Every instance in a benchmark file, matrix, table, workbook or JSON file.

    Where a file can be read in two ways, a warning says which was taken and names the option for the other.

    Args:
        **options: jobs_in, columns, header, lines, sheet, delimiter, decimal, round_to and encoding.
    """
    readings = read_file(path, **options)
    for doubt in dict.fromkeys(doubt for reading in readings for doubt in reading.doubts):
        warnings.warn(f"{path}: {doubt}", stacklevel=2)
    return [reading.instance for reading in readings]


def read_file(path: str | os.PathLike[str], **options: Any) -> list[Reading]:
    """Every instance in a file, each with an account of how it was read."""
    checked, data = Options.checked(options), read_bytes(path)
    try:
        read = _read_workbook if data.startswith(SIGNATURES) else _read_text
        return read(data, Path(path).stem, checked)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _read_text(data: bytes, stem: str, options: Options) -> list[Reading]:
    text, encoding = decode(data, options.encoding)
    if not text.strip():
        raise InputError("The file is empty.")
    notes: list[str] = []
    if looks_like_json(text):
        drafts, form, mark = read_json(text, options), "JSON", "."
    else:
        rows, delimiter = split_rows(text, options.delimiter, notes)
        drafts, mark = _drafts(rows, options), "," if delimiter == ";" else "."
        form = f"text with {DELIMITERS.get(delimiter, repr(delimiter))}"
    if not encoding.startswith("utf"):
        form += f" in {encoding}" + (
            "" if options.encoding else " (if names look wrong, give the option encoding)"
        )
    for draft in drafts:
        draft.account = [form, *draft.account, *notes]
    return _finished(drafts, stem, options, mark)


def _read_workbook(data: bytes, stem: str, options: Options) -> list[Reading]:
    """Each sheet with a table is read. One that cannot be is skipped with a warning, unless it looks the part."""
    sheets = {
        name: rows
        for name, rows in read_sheets(data, options.sheet).items()
        if any(row.numbers for row in rows)
    }
    readings, skipped = [], {}
    for name, rows in sheets.items():
        try:
            drafts = _drafts(rows, options)
            for draft in drafts:
                draft.account.insert(0, f"sheet {name!r}")
            readings.append((name, _finished(drafts, stem, options, ".")))
        except InputError as error:
            skipped[name] = f"sheet {name!r}, {error}"
    shops = [(name, found) for name, found in readings if min(found[0].instance.processing_times.shape) > 1]
    for name, _ in readings if shops else ():
        if name not in dict(shops):
            skipped[name] = f"sheet {name!r}: it is a single list. To read it, give {option('sheet', name)}."
    readings = shops or readings
    sizes = {name: sum(row.numbers for row in rows) for name, rows in sheets.items()}
    for name, message in skipped.items():
        if sizes[name] > max((sizes[read] for read, _ in readings), default=0) / 2:
            raise InputError(
                message + (f" To read one sheet alone, give {option('sheet', 'NAME')}." * (len(sheets) > 1))
            )
    if not readings:
        raise InputError(
            "No sheet holds any numbers. If they are formulas, save the workbook from a spreadsheet."
        )
    doubts = [f"Skipped {message}" for message in skipped.values()]
    return [
        replace(
            each,
            instance=each.instance.replace(name=f"{each.instance.name}_{name}")
            if len(readings) > 1
            else each.instance,
            doubts=[*each.doubts, *doubts],
        )
        for name, found in readings
        for each in found
    ]


def _drafts(rows: Sequence[Row], options: Options) -> list[Draft]:
    return read_sized(rows, options) or read_table(rows, options)


def _finished(drafts: Sequence[Draft], stem: str, options: Options, mark: str) -> list[Reading]:
    names = [stem] if len(drafts) == 1 else [f"{stem}_{index + 1}" for index in range(len(drafts))]
    return [draft.finish(name, options, mark) for draft, name in zip(drafts, names, strict=True)]
