"""Rows without a size line: one table, perhaps with several instances, and lists below it."""

from collections.abc import Sequence
from copy import deepcopy

from ....problems import InputError
from ..draft import Draft
from ..headings import role_of
from ..numbers import Column
from ..options import Options
from ..rows import Row
from ..sections import attach, split_sections
from .fields import read_fields, stated_roles, without_totals
from .grid import Grid, find_grid, jobs_in_rows
from .operations import pivoted


def read_table(rows: Sequence[Row], options: Options, size: tuple[int, int] | None = None) -> list[Draft]:
    """`size` is the jobs and machines that a size line promised."""
    rows, sections = split_sections(rows)
    draft = Draft()
    grid = find_grid(rows, options, draft)
    if options.jobs_in is not None:
        in_rows = options.jobs_in == "rows"
    elif size is not None and size[0] != size[1] and len(grid.rows) in size:
        in_rows = len(grid.rows) == size[0]
    else:
        in_rows = _lists_operations(grid) or jobs_in_rows(grid, draft)
    if grid.header is None:
        _require_even_rows(grid)
    draft.account.insert(0, f"a table with a {'row' if in_rows else 'column'} per job")
    columns = without_totals(grid.columns() if in_rows else grid.transposed(), draft)
    drafts = []
    for name, group in _by_instance(columns, options).items():
        each = deepcopy(draft)
        each.name = name
        if (wide := pivoted(group, each) if in_rows and not options.columns else None) is not None:
            del each.account[0]
            machines: dict[str | int, str] = {index + 1: "machine" for index in range(1, 1 + wide[1])}
            read_fields(wide[0], Options(columns=machines), each)
        else:
            read_fields(group, options, each, size and size[1])
        attach(sections, each)
        drafts.append(each)
    return drafts


def _lists_operations(grid: Grid) -> bool:
    roles = {role_of(label) for label in grid.header or ()}
    return "time" in roles and not roles.isdisjoint({"machine", "step"}) and "job" in roles


def _require_even_rows(grid: Grid) -> None:
    first = grid.rows[0]
    for row in grid.rows:
        if len(row.cells) != len(first.cells):
            raise InputError(
                f"{row.where} has {len(row.cells)} cells, but {first.where} has {len(first.cells)}. "
                "Every job needs a time on every machine."
            )


def _by_instance(columns: list[Column], options: Options) -> dict[str | None, list[Column]]:
    """Split the table by its column headed "instance", if it has one."""
    stated = stated_roles(columns, options)
    for index, column in enumerate(columns):
        if index not in stated and role_of(column.label) == "instance":
            groups: dict[str, list[int]] = {}
            name = ""
            for row, cell in enumerate(column.cells):
                groups.setdefault(name := cell or name, []).append(row)
            return {name: [each.select(rows) for each in columns] for name, rows in groups.items()}
    return {None: columns}
