"""The sheets of a workbook, as rows of text."""

import io
import re
import zipfile
from datetime import datetime
from typing import TYPE_CHECKING

from ...problems import InputError, unknown_name
from .draft import FIELDS
from .headings import role_of
from .rows import CELLS, Row, split_rows, tidy
from .setups import pair_columns
from .text import FILE_BYTES

if TYPE_CHECKING:
    import fastexcel

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # xlsx and ods; xls
_ERRORS = {
    "Div0": "#DIV/0!",
    "NA": "#N/A",
    "Name": "#NAME?",
    "Null": "#NULL!",
    "Num": "#NUM!",
    "Ref": "#REF!",
}


def read_sheets(data: bytes, wanted: str | int | None) -> dict[str, list[Row]]:
    """The wanted sheet, or else every visible one. A sheet named like "Due dates" joins the table before it."""
    try:
        sheets = _load(data, wanted)
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a damaged file can raise anything, even a panic of the Rust reader
        reason = str(error).partition("\n")[0][:100]
        remedy = "Save it again as .xlsx without a password, or as CSV."
        raise InputError(f"Cannot open this as a workbook ({reason}). {remedy}") from None
    lists = {name: listed for name, rows in sheets.items() if (listed := _as_list(name, rows))}
    joined = {name: rows for name, rows in sheets.items() if name not in lists}
    tables = [name for name, rows in joined.items() if any(row.numbers for row in rows)]
    if not tables:
        return sheets
    table = tables[0]
    for name in sheets:
        table = name if name in tables else table
        joined[table] += lists.get(name, [])
    return joined


def _as_list(name: str, rows: list[Row]) -> list[Row]:
    """The sheet's rows under a label, if it holds dates, weights or setups."""
    where, role = f"sheet {name!r}", role_of(name)
    tabled = any(row.numbers > 1 for row in rows) or name.endswith("setup_times")  # "Setup" may hold settings
    if any(map(pair_columns, rows[:3])) or (role == "setup" and tabled):
        return [Row(where, [f"setups {name}"]), *on_sheet(name, rows)]
    listed = [row for row in on_sheet(name, rows) if row.numbers] if role in FIELDS else []
    return [Row(where, [name]), *listed] if listed else []


def on_sheet(name: str, rows: list[Row]) -> list[Row]:
    return [Row(f"sheet {name!r}, {row.where}", row.cells, row.offset) for row in rows]


def _load(data: bytes, wanted: str | int | None) -> dict[str, list[Row]]:
    import fastexcel

    if data.startswith(SIGNATURES[0]):
        _require_moderate(data)
    book = fastexcel.read_excel(data)
    names = book.sheet_names
    if wanted is not None:
        keys = {str(index): name for index, name in enumerate(names, 1)} | {n.casefold(): n for n in names}
        if str(wanted).casefold() not in keys:
            raise unknown_name("sheet", str(wanted), names)
        names = [keys[str(wanted).casefold()]]
    loaded = [book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string") for name in names]
    return {each.name: _rows(each) for each in loaded if wanted is not None or each.visible == "visible"}


def _rows(sheet: "fastexcel.ExcelSheet") -> list[Row]:
    rows = tidy((f"row {number}", row) for number, row in enumerate(zip(*_columns(sheet), strict=True), 1))
    if all(len(row.cells) == 1 for row in rows) and not all(row.numeric for row in rows[1:]):
        return split_rows("\n".join(row.text for row in rows), None, [])[0]  # a CSV pasted into one column
    return [row for row in rows if not re.match(r"(#|//) \w", row.cells[0]) or len(row.filled) > 1]


def _columns(sheet: "fastexcel.ExcelSheet") -> list[list[str]]:
    """From column A on, with errors and durations as the user sees them."""
    table, faults = sheet.to_arrow_with_errors()
    columns = [[_shown(cell or "") for cell in column.to_pylist()] for column in table.columns]
    for fault in faults.errors if faults else ():
        row, column = fault.offset_position
        columns[column][row] = next((_ERRORS[kind] for kind in _ERRORS if kind in fault.detail), "#VALUE!")
    return [[""] * len(table)] * (sheet.selected_columns[0].absolute_index if columns else 0) + columns


def _shown(cell: str) -> str:
    """A workbook keeps a duration as a moment just after the start of its calendar."""
    if not re.match(r"(1899-12-31|1900-0[12]-\d\d) \d\d:", cell):
        return cell
    minutes, seconds = divmod(
        round((datetime.fromisoformat(cell) - datetime(1899, 12, 31)).total_seconds()), 60
    )
    return f"{minutes // 60}:{minutes % 60:02}" + f":{seconds:02}" * bool(seconds)


def _require_moderate(data: bytes) -> None:
    """The reader holds a sheet as one rectangle, so a stray cell far out would take all the memory."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(each.file_size for each in archive.infolist()) > 5 * FILE_BYTES:
            raise InputError(f"The workbook unpacks to over {5 * FILE_BYTES // 10**6:,} MB. Save it as CSV.")
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                height = width = 0
                for cell in re.finditer(rb'<c r="([A-Z]{1,3})(\d{1,9})"[^>/]*>', archive.read(name)):
                    letters = sum((letter - 64) * 26**power for power, letter in enumerate(cell[1][::-1]))
                    height, width = max(height, int(cell[2])), max(width, letters)
                if height * width > CELLS:
                    span = f"{height:,} rows and {width:,} columns"
                    raise InputError(f"A sheet spans {span}. Clear the cells far from the table.")
