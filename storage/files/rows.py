"""Splitting text into rows of cells, whatever stands between the cells."""

import csv
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, islice

from ...problems import InputError, limits
from .draft import FIELDS
from .headings import is_known, role_of
from .numbers import is_clock, is_number

CELLS = 4 * limits.OPERATIONS  # a row per operation takes three or four cells
DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}

_COMMENT = re.compile(r'\s*"?(#+|//|%+)\s*')
_REMARK = re.compile(r"(?<=\d)\s+(#|//|%)(?!\d)[^\"\d,;]*(\d[^\",;]*)?$")
_RULE = re.compile(r"[\s|:]*+[-=+_*─][-=+_*─\s|:]{2,}+")
_BRACKETED = re.compile(r"\s*+(?:\w++\s*+=\s*+(?=[\[{]))?[\s\[{]*+([-\d.,\s]*+)[\s\]},;]*+")
_LABELLED = re.compile(r"\s*+([^\W\d][^:=,;|\t\"]*+)[:=]\s*+(?=[-\[]?\d)")
_INVISIBLE = re.compile("[\u200b-\u200f\u202a-\u202e\u2060\u00ad]")
_TOKEN = re.compile(r'"([^"]*)"|(\S+)')


@dataclass
class Row:
    """Trimmed cells, of which the last is not empty. `where` reads like "line 4"."""

    where: str
    cells: list[str]
    offset: int = 0  # the empty columns to the left that were dropped

    @cached_property
    def filled(self) -> list[str]:
        return self.cells if all(self.cells) else [cell for cell in self.cells if cell]

    @cached_property
    def numbers(self) -> int:
        """How many cells are numbers."""
        return len(self.filled) if "".join(self.cells).isdecimal() else sum(map(is_number, self.filled))

    @property
    def numeric(self) -> bool:
        return self.numbers == len(self.filled)

    @property
    def text(self) -> str:
        return " ".join(self.filled)

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def place(self, column: int) -> str:
        return f"{self.where}, column {self.offset + column + 1}"


def tidy(rows: Iterable[tuple[str, Iterable[str]]]) -> list[Row]:
    """Trim the cells, and drop empty rows and the empty columns on the left."""
    kept = []
    for where, raw in rows:
        cells = list(raw)
        if not "".join(cells).isdecimal():
            cells = [_trimmed(cell) for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            kept.append(Row(where, cells))
    if margin := min((next(i for i, cell in enumerate(row.cells) if cell) for row in kept), default=0):
        return [Row(row.where, row.cells[margin:], margin) for row in kept]
    return kept


def _trimmed(cell: str) -> str:
    if cell.isalnum():
        return cell
    cell = " ".join(_INVISIBLE.sub("", cell).split())
    guarded = re.fullmatch(r"=\"(.*)\"|'(.*)'|'([-\d.,]+)", cell)  # how spreadsheets and scripts mark text
    return guarded[guarded.lastindex or 0] if guarded else cell


def split_rows(text: str, delimiter: str | None, account: list[str]) -> tuple[list[Row], str]:
    """The rows of a text, without comments and rules, and the delimiter."""
    if max(map(text.count, ",;\t\n")) > CELLS:
        raise InputError(f"The file has over {CELLS:,} cells. The limit is {limits.OPERATIONS:,} times.")
    lines = [_plain(line) for line in text.split("\n")]
    if declared := re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[0], re.IGNORECASE):
        lines[0], delimiter = "", delimiter or declared[1].strip('"') or None
    delimiter = {"tab": "\t", "space": " "}.get(delimiter or "", delimiter) or _delimiter(lines)
    _uncomment(lines, delimiter, account)
    rows = tidy(_spaced(lines) if delimiter == " " else _delimited(lines, delimiter))
    if delimiter == "\t" and _aligned_by_tabs(rows, lines):
        rows = [Row(row.where, row.filled) for row in rows]
    return rows, delimiter


def _plain(line: str) -> str:
    """Without a rule or fence, a closing remark, the brackets of an array in source code, or quotes round it all."""
    if line[-1:].isdigit() and line[:1].isalnum() and "#" not in line and "/" not in line and "%" not in line:
        return line
    if _RULE.fullmatch(line) or line.startswith("```"):
        return ""
    line = _REMARK.sub("", line) if len(line) < 10_000 else line
    if re.search(r"[\[\]{}]", line) and (found := _BRACKETED.fullmatch(line)):
        name = re.match(r"\s*(\w+)\s*=", line)
        listed = name and role_of(name[1]) != "time" and line.count("[") == line.count("]") > 0
        return f"{name[1]}: {found[1]}" if name and listed else found[1]
    quoted = re.fullmatch(r'"([^"]*[,;\t][^"]*[,;\t][^"]*)"', line)
    return quoted[1] if quoted else line


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return line.split()
    reader = csv.reader([line[:50_000]], delimiter=delimiter, skipinitialspace=True)
    return [cell.strip() for cell in next(reader, [])]


def _delimiter(lines: Sequence[str]) -> str:
    """The first that splits most lines into numbers and leaves the fewest cells that hold several."""
    wanted = (line for line in lines if re.search(r"\d", line) and not re.match(r"\s*(#+\s|//|%)", line))
    sample = [line[:300] for line in islice(wanted, 40)]
    present = [each for each in DELIMITERS if each == " " or each in "".join(sample)]
    return min(present, key=lambda each: _clumps([_cells(line, each) for line in sample], each))


def _clumps(rows: Sequence[list[str]], delimiter: str) -> float:
    split = sum(len(row) > 1 and any(is_number(cell) or is_clock(cell) for cell in row) for row in rows)
    if delimiter != " " and 3 * split < len(rows):
        return math.inf
    worded = ((cell, 1 if len(row) > 1 else 2) for row in rows for cell in row if not is_number(cell))
    return sum(sum(map(is_number, re.split(r"[\s;,|]+", cell))) > most for cell, most in worded)


def _uncomment(lines: list[str], delimiter: str, account: list[str]) -> None:
    """Blank the comments, but not a header such as "# job,M1,M2" or a job named "#12"."""
    marks = {index: found.end() for index, line in enumerate(lines) if (found := _COMMENT.match(line))}
    others = (line for index, line in enumerate(lines) if index not in marks and line.strip())
    sample = [_cells(line, delimiter) for line in islice(others, 50 * bool(marks))]
    for index, end in marks.items():
        cells, bare = _cells(lines[index], delimiter), _cells(lines[index][end:], delimiter)
        if _is_header(bare, sample, delimiter):
            lines[index] = lines[index][0 if delimiter != " " and cells[0] == "#" else end :]
        elif not _is_numbered_job(cells, sample):
            lines[index] = ""
            if 2 * sum(map(is_number, bare)) >= len(bare) > 1:
                account.append(f"skipped line {index + 1}, a comment")


def _is_header(cells: Sequence[str], sample: Sequence[list[str]], delimiter: str) -> bool:
    known = list(map(is_known, filter(None, cells)))
    if len(known) < 2 or not any(len(row) - len(cells) in (0, -1) for row in sample):
        return False
    headed = any(any(row[1:]) and all(map(is_known, filter(None, row[1:]))) for row in sample[:5])
    return not headed and (all(known) or (delimiter != " " and any(known) and not any(map(is_number, cells))))


def _is_numbered_job(cells: Sequence[str], sample: Sequence[list[str]]) -> bool:
    named = not any(len(row) > 2 and is_number(row[0]) for row in sample)
    return named and any(map(is_number, cells[1:])) and re.fullmatch(r"#\w*\d\w*", cells[0]) is not None


def _delimited(lines: Sequence[str], delimiter: str) -> Iterator[tuple[str, list[str]]]:
    reader = csv.reader((f"{line}\n" for line in (*lines, "")), delimiter=delimiter, skipinitialspace=True)
    swallowed, headed, start = re.compile(rf"\d{re.escape(delimiter)}\d.*\n"), False, 1
    try:
        for cells in reader:
            if reader.line_num > start and (
                reader.line_num > len(lines) or any(map(swallowed.search, cells))
            ):
                raise InputError(f"line {start}: a quotation mark opens here and is not closed.")
            first = "".join(cells[:1])
            if not headed and (label := _LABELLED.match(first)):
                cells[:1] = label[1], first[label.end() :].strip("[; ")
            elif " " in first and not any(cells[1:]) and all(map(is_number, first.split())):
                cells = first.split()  # a size line above delimited rows
            headed = headed or (sum(map(bool, cells)) > 1 and not any(map(is_number, map(str.strip, cells))))
            yield f"line {start}", cells
            start = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {start}: {error}. Is a quotation mark left open?") from None


def _spaced(lines: Sequence[str]) -> Iterator[tuple[str, list[str]]]:
    """Split at spaces, but keep "Job 1", "Gear box" and "Due date" whole."""
    openings = Counter(found[1] for line in lines if (found := re.match(r"\s*+([^\W\d]++)\s++\d++\s", line)))
    for number, line in enumerate(lines, 1):
        if not re.search(r"[^-\d\s.,]", line):
            cells = line.split()
        elif (label := _LABELLED.match(line)) and not re.search("[:=]", line[label.end() :]):
            cells = [label[1], *line[label.end() :].strip("[]; ").split()]
        else:
            cells = _phrases([quoted or bare for quoted, bare in _TOKEN.findall(line)], openings)
            if not any(map(is_number, cells)) and _is_sentence(cells, lines[number : number + 5]):
                cells = [line]
        yield f"line {number}", cells


def _is_sentence(cells: Sequence[str], following: Sequence[str]) -> bool:
    """Whether words without numbers are a title, and not a heading for each column below."""
    if re.search(r"processing times?:?$| (per|of|for|the) ", " ".join(cells), re.IGNORECASE):
        return not any(re.search(r"\d", cell) for cell in cells)
    below = (line.split() for line in following)
    tokens = next((each for each in below if any(map(is_number, each))), [])
    fits = sum(map(is_number, tokens)) <= len(cells) <= len(tokens)
    return not fits and 2 * sum(map(is_known, cells)) <= len(cells)


def _phrases(tokens: list[str], openings: Counter[str]) -> list[str]:
    numeric = [is_number(token) for token in tokens]
    counted = Counter(compress(tokens, numeric[1:]))
    repeated = {token for token, count in counted.items() if count > 1 and not is_number(token)}
    if repeated or not any(numeric):
        return _headings(tokens, repeated)
    name = numeric.index(True)
    if name == 1 and len(tokens) > 2 and openings[tokens[0]] > 1:
        name += role_of(tokens[0]) not in (*FIELDS, "lines")
    return [" ".join(tokens[:name]), *tokens[name:]] if name > 1 and all(numeric[name:]) else tokens


def _headings(tokens: Sequence[str], numbered: set[str]) -> list[str]:
    cells = list(tokens[:1])
    for token in tokens[1:]:
        tail = re.fullmatch(r"[(\[].*[)\]]|dates?:?|id|no\.?|name", token, re.IGNORECASE)
        if (
            tail
            or f"{cells[-1]} {token}".lower() == "earliest due"
            or (cells[-1] in numbered and is_number(token))
        ):
            cells[-1] += f" {token}"
        else:
            cells.append(token)
    return cells


def _aligned_by_tabs(rows: Sequence[Row], lines: Sequence[str]) -> bool:
    """Whether runs of tabs only line the columns up: the rows differ in tabs, but not in cells."""
    wide = [row for row in rows if len(row.filled) > 1]
    tabs = {line.count("\t") for line in lines if "\t" in line.strip()}
    return len({len(row.filled) for row in wide}) == 1 < min(len({len(row.cells) for row in wide}), len(tabs))
