"""Rows without a size line: one table, perhaps with several instances, and lists below it."""

from collections.abc import Callable, Sequence
from copy import deepcopy
from itertools import pairwise

from ....problems import InputError, limits
from ..draft import FIELDS, Draft
from ..headings import is_outright, job_number, machine_number, names_a_machine, role_of, roles_of
from ..numbers import Column, counts_up, is_number, whole
from ..options import Options, option
from ..rows import Row
from ..sections import attach, split_sections
from .fields import read_fields, stated_roles
from .footers import without_footers, without_totals
from .grid import Grid, corner_roles, find_grid
from .operations import pivoted


def read_table(rows: Sequence[Row], options: Options, size: tuple[int, int] | None = None) -> list[Draft]:
    """`size` is the two numbers of a size line above it."""
    rows, sections = split_sections(rows)
    draft = Draft()
    grid = find_grid(rows, options, draft)
    in_rows = options.jobs_in == "rows" if options.jobs_in else _jobs_in_rows(grid, size, draft)
    if grid.header is None:
        _check_bare_rows(grid.rows, options.header is None, draft)
    columns = without_totals(grid.columns() if in_rows else grid.transposed(), options, draft)
    stated, drafts = stated_roles(columns, options), []
    for name, group in _by_instance(columns, stated).items():
        drafts.append(each := deepcopy(draft))
        each.name = name
        if wide := pivoted(group, stated, each) if in_rows else None:
            read_fields(*wide, options, each)
        else:
            each.account.insert(0, f"a table with a {'row' if in_rows else 'column'} per job")
            jobs = group if size or options.footer is not None else without_footers(group, each)
            read_fields(jobs, stated, options, each, size and size[len(jobs[0].cells) != size[1]])
        attach(sections, each)
    return drafts


def _jobs_in_rows(grid: Grid, size: tuple[int, int] | None, draft: Draft) -> bool:
    """Weigh what the labels along the top and down the side say, and then the size line."""
    roles = set(map(role_of, grid.header or ()))
    if {"job", "time"} <= roles and roles & {"machine", "step"}:  # a row per operation
        return True
    for_rows, for_columns, doubtful = _label_evidence(grid)
    rows = for_rows >= for_columns
    if size and size[0] != size[1] and len(grid.rows) in size and abs(for_rows - for_columns) < 2:
        rows = len(grid.rows) == size[0]
        doubtful = size[0] < size[1] and (for_rows <= for_columns if rows else for_columns <= for_rows)
    if doubtful:
        taken, other = ("row", "columns") if rows else ("column", "rows")
        draft.doubts.append(f"Took each {taken} for a job. If not, give {option('jobs_in', other)}.")
    return rows


def _label_evidence(grid: Grid) -> tuple[float, float, bool]:
    """The evidence for jobs in rows, that for jobs in columns, and whether it leaves the question open."""
    side = [row.cell(0) for row in grid.rows[: limits.MACHINES + 5] if not is_number(row.cell(0))]
    top, corners = (grid.header or [])[bool(side) :], corner_roles(grid.heading(0))
    rows = _machine_evidence(top) + 2 * _numbered(side, job_number) + (corners[:1] == ["job"])
    columns = _machine_evidence(side) + 2 * _numbered(top, job_number) + (corners[:1] not in ([], ["job"]))
    if rows == columns == 0:
        return 0, 0, bool(side and top) or (grid.header is None and len(grid.rows) < grid.width - bool(side))
    conflict = min(rows, columns) >= 2 and abs(rows - columns) < 3
    return rows, columns, conflict or len(corners) > 1 >= max(rows, columns)


def _machine_evidence(labels: Sequence[str]) -> float:
    roles = dict(zip(labels, roles_of(labels[: limits.MACHINES + 5]), strict=False))
    rest = [label for label, role in roles.items() if label and role is None]
    trades = 2 * sum(map(names_a_machine, rest)) > len(rest)
    dated = any(role in FIELDS and is_outright(label, role) for label, role in roles.items() if role)
    return 4 * dated + (2 if _numbered(rest, machine_number) else 1.5 * trades)


def _numbered(labels: Sequence[str], number_of: Callable[[str], int | None]) -> bool:
    numbers = [number for label in labels[:50] if (number := number_of(label)) is not None]
    steady = all(later == number + 1 for number, later in pairwise(numbers))
    return 2 * len(numbers) >= len(labels[:50]) > 0 and numbers[0] <= 1 and steady


def _check_bare_rows(rows: Sequence[Row], unstated: bool, draft: Draft) -> None:
    first, width = rows[0], len(rows[0].cells)
    for row in rows:
        if len(row.cells) != width:
            found = f"{row.where} has {len(row.cells)} cells, but {first.where} has {width}"
            raise InputError(f"{found}. Every job needs a time on every machine.")
    took, size = f"Took {first.where} for times", list(map(whole, first.cells[:2]))
    if unstated and len(rows) > 1 and width > 2 and counts_up(first.cells):
        draft.doubts.append(f"{took}. If it numbers the columns, give header=true (--header).")
    elif unstated and len(rows) > 3 >= width and size == [len(rows) + width - 4, width]:
        shop = "two-stage hybrid" if width == 2 else "distributed"
        draft.doubts.append(f"{took}, as header=false does. It may be the size of a {shop} flow shop.")


def _by_instance(columns: list[Column], stated: dict[int, str]) -> dict[str | None, list[Column]]:
    """Split the table by its column headed "instance", if it has one."""
    for index, column in enumerate(columns):
        if index not in stated and role_of(column.label) == "instance":
            groups: dict[str, list[int]] = {}
            name = ""
            for row, cell in enumerate(column.cells):
                groups.setdefault(name := cell or name, []).append(row)
            return {name: [each.select(rows) for each in columns] for name, rows in groups.items()}
    return {None: columns}
