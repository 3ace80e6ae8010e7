"""Labelled lists beside the processing times: dates, weights, lines, setups, a `Reldue` block, or an answer."""

import re
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from ...problems import InputError
from .draft import CHECK_DATES, FIELDS, NOUNS, Draft
from .headings import names_an_answer, role_of, words
from .numbers import Column, counts_up, is_number, is_permutation, whole
from .rows import Row
from .setups import attach_setups, pair_columns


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
    if row.numeric or (row.numbers and re.search(r"\d", row.filled[0])):
        return None
    labels = list(takewhile(lambda cell: not is_number(cell), row.filled))
    label, text = " ".join(labels), words(" ".join(labels))
    if not row.numbers and (role_of(labels[0]) == "setup" or pair_columns(row)):
        return "setup"
    headings = not row.numbers and any(role_of(each) in (None, "time") for each in labels[1:])
    if headings and text not in ("due dates", "earliest due dates", "release dates", "job weights"):
        return None
    return _label_role(label, row) if len(row.filled) - row.numbers < 5 else None


def _label_role(label: str, row: Row) -> str | None:
    text = words(label)
    role = {"d": "due", "w": "weight", "r": "release"}.get(label.rstrip(":= ")) or role_of(label)
    if role in (*FIELDS, "lines", "setup") and len(text.split()) < 5:
        return role
    if text == "reldue":
        return "reldue"
    # Any lone word with a colon may head an answer: the name of the algorithm that gave it.
    unknown = re.fullmatch(r"[^\W\d]+ ?:", row.text) and role_of(text) is None
    return "answer" if unknown or names_an_answer(text) else None


def split_sections(rows: Sequence[Row]) -> tuple[list[Row], list[Section]]:
    """Set the lists apart. In a table whose rows all have labels, a row labelled "due" is not one."""
    roles = list(map(section_role, rows))
    if not any(roles):
        return list(rows), []
    others = (row for row, role in zip(rows, roles, strict=True) if row.numbers and not role)
    labelled = {len(row.cells) for row in others if not is_number(row.filled[0])}
    main: list[Row] = []
    sections: list[Section] = []
    current, begun = main, False
    for index, (row, role) in enumerate(zip(rows, roles, strict=True)):
        if row.numbers:
            opens = role == "lines" or current is not main or len(row.cells) not in labelled
        else:
            opens = begun or (role not in (None, "answer") and _heads_a_list(rows, index, len(sections)))
        if role and opens and not _inside_setups(sections, row, rows[index - 1]):
            sections.append(Section(role, row, current := _after_label(row)))
            continue
        if current is not main and _ends(sections[-1], row, main, begun):
            current = main
        current.append(row)
        begun |= current is main and row.numbers > 0
    return main, sections


def _inside_setups(sections: Sequence[Section], row: Row, above: Row) -> bool:
    """Whether it goes on with a table of setups, whose jobs may have any name."""
    return [each.role for each in sections[-1:]] == ["setup"] and len(row.filled) > 1 and not above.numeric


def _heads_a_list(rows: Sequence[Row], index: int, earlier: int) -> bool:
    """Above the times, a label may just be their title."""
    listed = len(list(takewhile(lambda row: row.numeric, rows[index + 1 :])))
    return len(rows[index].filled) == 1 and 0 < listed < sum(row.numbers > 0 for row in rows) - earlier


def _after_label(row: Row) -> list[Row]:
    starts = [column for column, cell in enumerate(row.cells) if is_number(cell)]
    return [Row(row.where, row.cells[start:], row.offset + start) for start in starts[:1]]


def _ends(section: Section, row: Row, main: Sequence[Row], begun: bool) -> bool:
    """Whether the times begin or go on in this row."""
    if (section.heading.numbers and not begun) or (section.rows and not row.numbers and not main):
        return True
    timed = role_of(row.filled[0]) == "time"
    return not row.numeric and (section.role == "answer" or (timed and section.role != "setup"))


def attach(sections: Sequence[Section], draft: Draft) -> None:
    """Add the lists to a draft that has its machines."""
    setups = []
    for role, heading, rows in sections:
        if role == "setup":
            setups += [heading, *rows[heading.numbers > 0 :]]
        elif role == "answer":
            _skip_answer(heading, rows, draft)
        else:
            _attach_list(role, heading, rows, draft)
    if any(row.numbers for row in setups):
        attach_setups(setups, draft)
    elif setups:
        draft.skip(setups[0].where, "a remark")


def _attach_list(role: str, heading: Row, rows: list[Row], draft: Draft) -> None:
    names = (draft.job_names or ()) if len(rows) <= draft.jobs else ()
    if not (rows := [row for row in rows if row.numbers or row.cell(0) in names]):
        raise InputError(f"{heading.where}: no numbers follow {heading.text[:40]!r}.")
    if role == "reldue":
        _attach_reldue(heading, rows, draft)
    elif role == "lines":
        draft.lines = [whole(cell) or 0 for cell in run_together(rows).cells]
    else:
        column = _keyed(rows, draft) or run_together(rows)
        draft.add(role, column._replace(label=heading.filled[0]), CHECK_DATES)
        draft.account.append(f"{NOUNS[role]}: from {heading.where}")


def _skip_answer(heading: Row, rows: Sequence[Row], draft: Draft) -> None:
    """A bound or two, or an order of the jobs with its value. Other numbers may be a constraint."""
    cells = list(filter(is_number, run_together(rows).cells))
    ends = (cells[: draft.jobs], cells[-draft.jobs :])
    ordered = 0 <= len(cells) - draft.jobs <= 2 and any(map(is_permutation, ends))
    if cells and not (ordered or (len(cells) <= 2 and names_an_answer(heading.text))):
        raise InputError(
            f"{heading.where}: cannot tell what the numbers after {heading.filled[0][:40]!r} are."
        )
    draft.skip(heading.where, "a bound or an answer" if cells else "a remark")


def _keyed(rows: Sequence[Row], draft: Draft) -> Column | None:
    """The values of rows that read `job value`, in the order of the draft's jobs."""
    if len(rows) != draft.jobs or any(len(row.filled) != 2 for row in rows):
        return None
    keys, values = zip(*(row.filled for row in rows), strict=True)
    if draft.job_names is None and any(map(is_number, keys)) and not counts_up(keys):
        return None
    return Column("", values, lambda index: rows[index].where).select(draft.order(keys, rows[0].where))


def _attach_reldue(heading: Row, rows: Sequence[Row], draft: Draft) -> None:
    """Each job has a release date, a due date, and weights for earliness and tardiness; -1 means none."""
    if len(rows) == draft.jobs + 1 and len(rows[-1].filled) == 1:
        draft.skip(rows[-1].where, "a bound")
        rows = rows[:-1]
    block = run_together(rows)
    if (found := len(block.cells)) != 4 * draft.jobs:
        raise InputError(
            f"{heading.where}: Reldue needs 4 numbers for each of {draft.jobs} jobs; found {found}."
        )
    release, due, early, weight = block.by_machine(0, draft.jobs, 4)
    draft.add("release", release)
    if set(due.cells) != {"-1"} or draft.jobs < 4:  # a few jobs may all be due at -1
        draft.add("due", due)
    if set(weight.cells) != {"-1"}:
        draft.add("weight", weight)
    if not set(early.cells) <= {"-1", "0", "1"}:
        draft.doubts.append("Ignored the earliness weights in the third column of Reldue.")
    draft.account.append(f"dates and weights: the Reldue block at {heading.where}")
