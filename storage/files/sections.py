"""Labelled lists beside the processing times: due dates, weights, lines, or a `Reldue` block."""

from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from ...problems import InputError
from .draft import FIELDS, NOUNS, Draft
from .headings import role_of, words
from .numbers import Column, counts_up, is_number, whole
from .rows import Row


class Section(NamedTuple):
    role: str
    heading: Row
    rows: list[Row]


def run_together(rows: Sequence[Row]) -> Column:
    """The rows' cells in reading order."""

    def place(index: int) -> str:
        for row in rows:
            if index < len(row.filled):
                return row.place([column for column, cell in enumerate(row.cells) if cell][index])
            index -= len(row.filled)
        return rows[-1].where

    return Column("", [cell for row in rows for cell in row.filled], place)


def section_role(row: Row) -> str | None:
    """The role of the list that starts in this row, with or without numbers after its label."""
    if row.numeric or len(row.filled) - row.numbers > 4 or is_number(row.filled[0]):
        return None
    labels = list(takewhile(lambda cell: not is_number(cell), row.filled))
    label = " ".join(labels)
    if words(label) == "reldue":
        return "reldue"
    headings = not row.numbers and any(role_of(each) in (None, "time") for each in labels[1:])
    if headings and words(label) not in ("due dates", "earliest due dates", "job weights"):
        return None
    role = {"d": "due", "w": "weight"}.get(label.rstrip(":= ")) or role_of(label)
    return role if role in (*FIELDS, "lines", "release") and len(words(label).split()) < 5 else None


def split_sections(rows: Sequence[Row]) -> tuple[list[Row], list[Section]]:
    """Set the lists apart. In a table whose rows all have labels, a row labelled "due" is not one."""
    data = [row for row in rows if row.numbers]
    main: list[Row] = []
    sections: list[Section] = []
    labelled = None
    current = main
    for index, row in enumerate(rows):
        if (
            role := section_role(row) if len(row.filled) - row.numbers > 0 and _may_start(row) else None
        ) and row.numbers:
            if labelled is None:
                others = [each for each in data if not section_role(each)]
                labelled = {len(each.cells) for each in others if not is_number(each.filled[0])}
            role = None if len(row.cells) in labelled and role != "lines" and current is main else role
        elif role and not any(each.numbers for each in main):  # above the times it may just be their title
            following = takewhile(lambda each: each.numeric, rows[index + 1 :])
            listed = len(list(following))
            role = role if 0 < listed < len(data) - len(sections) and len(row.filled) == 1 else None
        if role:
            start = next((column for column, cell in enumerate(row.cells) if is_number(cell)), None)
            current = [] if start is None else [Row(row.where, row.cells[start:], row.offset + start)]
            sections.append(Section(role, row, current))
        else:
            inline = sections and sections[-1].heading.numbers and not any(each.numbers for each in main)
            if inline or (current and not row.numbers and not main) or role_of(row.filled[0]) == "time":
                current = main
            current.append(row)
    return main, sections


def _may_start(row: Row) -> bool:
    """A quick test that spares the rows of a large table the full one."""
    return not row.numbers or not any(map(str.isdigit, row.filled[0]))


def attach(sections: Sequence[Section], draft: Draft) -> None:
    """Add the lists to a draft that has its machines."""
    for role, heading, rows in sections:
        rows = [
            row
            for row in rows
            if row.numbers or (len(rows) <= draft.jobs and row.cell(0) in (draft.job_names or ()))
        ]
        if not rows:
            raise InputError(f"{heading.where}: no numbers follow {heading.text[:40]!r}.")
        if role == "reldue":
            _attach_reldue(heading, rows, draft)
            continue
        column = (role != "lines" and _keyed(rows, draft)) or run_together(rows)
        if role == "lines":
            draft.lines = [whole(cell) or 0 for cell in column.cells]
        elif role == "release":
            _require_no_releases(column)
        else:
            draft.add(role, column)
            draft.account.append(f"{NOUNS[role]}: from {heading.where}")


def _keyed(rows: Sequence[Row], draft: Draft) -> Column | None:
    """The values of rows that read `job value`, in the order of the draft's jobs."""
    if len(rows) != draft.jobs or any(len(row.filled) != 2 for row in rows):
        return None
    values = Column("", [row.filled[1] for row in rows], lambda index: rows[index].where)
    keys = {row.filled[0]: index for index, row in enumerate(rows)}
    if draft.job_names is None:
        return values if counts_up(keys) or not any(map(is_number, keys)) else None
    for name in draft.job_names:
        if name not in keys:
            raise InputError(f"{rows[0].where}: the list that starts here lacks job {name!r}.")
    return values.select([keys[name] for name in draft.job_names])


def _attach_reldue(heading: Row, rows: Sequence[Row], draft: Draft) -> None:
    """Each job has a release date, a due date, and weights for earliness and tardiness; -1 means none."""
    block = run_together(rows)
    if len(block.cells) != 4 * draft.jobs:
        raise InputError(
            f"{heading.where}: Reldue needs 4 numbers for each of the {draft.jobs} jobs; found {len(block.cells)}."
        )
    release, due, early, weight = (block.select(range(start, len(block.cells), 4)) for start in range(4))
    _require_no_releases(release)
    draft.add("due", due)
    if set(weight.cells) != {"-1"}:
        draft.add("weight", weight)
    if not set(early.cells) <= {"-1", "0", "1"}:
        draft.doubts.append("Ignored the earliness weights in the third column of Reldue.")
    draft.account.append(f"due dates and weights: the Reldue block at {heading.where}")


def _require_no_releases(column: Column) -> None:
    for index, cell in enumerate(column.cells):
        if cell != "-1" and whole(cell) != 0:
            raise column.error(
                index, f"{cell} is a release date, and none of the problems has those. Set it to 0."
            )
