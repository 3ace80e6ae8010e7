"""The numbers under a size line: which of the published arrangements they are in."""

from collections.abc import Sequence
from typing import NamedTuple

from ....problems import InputError
from ..draft import Draft
from ..numbers import Column, is_number, whole
from ..options import Options, option
from ..rows import Row
from ..sections import run_together


class Size(NamedTuple):
    """What a size line says, and what its form says about the rest."""

    jobs: int
    machines: int
    where: str
    by_machine: bool = False  # Taillard's, so a row per machine follows
    split: bool = False  # on two lines, as in Naderi's files
    doubtful: bool = False  # it could also be a job's times


def read_matrix(rows: Sequence[Row], size: Size, options: Options) -> Draft:
    """Try each arrangement on the rows' lengths, and refuse what fits none."""
    jobs, machines = size.jobs, size.machines
    for row in rows:
        if not row.numeric:
            column = next(index for index, cell in enumerate(row.cells) if cell and not is_number(cell))
            raise InputError(
                f"{row.place(column)}: {row.cells[column][:40]!r} is not a number or a known label."
            )
    draft = Draft()
    if size.doubtful:
        draft.doubts.append(
            f"Took {size.where} for the size. If it holds times, give header=false (--no-header)."
        )
    widths = [len(row.filled) for row in rows]
    block, cells = run_together(rows), jobs * machines
    naderi = widths == [jobs, *[machines] * jobs] and (size.split or jobs != machines)
    if not naderi and len(block.cells) >= 2 * cells and _read_pairs(block, size, draft):
        _trailing_dates(block, 2 * cells, size, draft)
        return draft
    shapes = {"rows": [machines] * jobs, "columns": [jobs] * machines}
    preferred = options.jobs_in or ("columns" if size.by_machine else "rows")
    order = sorted(shapes, key=lambda shape: shape != preferred)
    if naderi and preferred == "rows":
        draft.add("due", block.select(range(jobs)))
        draft.account.append("Naderi's layout: the size, the due dates, then a row per job")
        draft.machines = _by_machine(block, jobs, jobs, machines, "rows")
        return draft
    for shape in order:
        if widths[: len(shapes[shape])] == shapes[shape] and len(block.cells) in (cells, cells + jobs):
            break
    else:
        if len(block.cells) != cells or (len(rows) in (jobs, machines) and len(set(widths)) > 1):
            raise _misfit(rows, size)
        if not (options.jobs_in or size.by_machine or min(jobs, machines) == 1):
            raise InputError(
                f"The lines after {size.where} do not show whether the times go job by job or machine by machine. "
                f"Give {option('jobs_in', 'rows')} for the first, or {option('jobs_in', 'columns')}."
            )
        shape = preferred
    if options.jobs_in not in (None, shape):  # the size line has the machines first
        jobs, machines, shape = machines, jobs, preferred
    elif jobs == machines > 1 and not (options.jobs_in or size.by_machine):
        draft.doubts.append(
            f"The matrix is square. Took each row for a job; for a row per machine, give {option('jobs_in', 'columns')}."
        )
    layout = "Taillard's layout" if size.by_machine else "a matrix"
    draft.account.append(f"{layout}: the size, then a row per {'job' if shape == 'rows' else 'machine'}")
    draft.machines = _by_machine(block, 0, jobs, machines, shape)
    _trailing_dates(block, cells, size, draft)
    return draft


def _by_machine(block: Column, start: int, jobs: int, machines: int, shape: str) -> list[Column]:
    if shape == "rows":
        return [
            block.select(range(start + each, start + jobs * machines, machines)) for each in range(machines)
        ]
    return [block.select(range(start + each * jobs, start + (each + 1) * jobs)) for each in range(machines)]


def _read_pairs(block: Column, size: Size, draft: Draft) -> bool:
    """Read `machine time` pairs, if that is what the numbers are."""
    step = 2 * size.machines
    routes = [block.cells[job * step : (job + 1) * step : 2] for job in range(size.jobs)]
    visited = sorted(-1 if (number := whole(cell)) is None else number for cell in routes[0])
    if visited not in (list(range(size.machines)), list(range(1, size.machines + 1))):
        return False
    for job, route in enumerate(routes):
        if route != routes[0]:
            if size.machines == 1:
                return False
            raise block.error(
                job * step,
                f"this job visits the machines in the order {' '.join(route[:20])}, but the first job in the order "
                f"{' '.join(routes[0][:20])}. That is a job shop: in a flow shop all jobs take the same route.",
            )
    draft.machines = _by_machine(block, 0, size.jobs, step, "rows")[1::2]
    draft.account.append("the size, then a row of (machine, time) pairs per job")
    return True


def _trailing_dates(block: Column, used: int, size: Size, draft: Draft) -> None:
    if len(block.cells) == used + draft.jobs:
        draft.add("due", block.select(range(used, len(block.cells))))
        draft.doubts.append(
            f"Took the numbers from {block.place(used).partition(',')[0]} on for due dates. "
            "Put a label such as 'due dates' or 'weights' before them."
        )
    elif len(block.cells) > used:
        raise block.error(used, f"more numbers follow the {size.jobs} jobs that {size.where} promises.")


def _misfit(rows: Sequence[Row], size: Size) -> InputError:
    promise = f"{size.where} promises {size.jobs} jobs and {size.machines} machines"
    if not rows:
        return InputError(f"{promise}, but no times follow.")
    body = rows[1:] if size.split and len(rows) > 1 and len(rows[0].filled) == size.jobs else rows
    widths = [len(row.filled) for row in body]
    usual = max(
        widths[:50],
        key=lambda width: (width in (size.jobs, size.machines, 2 * size.machines), widths.count(width)),
    )
    for row in body:
        if len(row.filled) != usual:
            return InputError(f"{row.where} has {len(row.filled)} numbers where {usual} belong: {promise}.")
    wanted = {size.jobs: size.machines, size.machines: size.jobs, 2 * size.machines: size.jobs}.get(usual)
    if wanted is not None and len(body) < wanted:
        return InputError(
            f"{promise}, but the times end at {body[-1].where}, after {len(body)} of {wanted} rows. Is the file cut short?"
        )
    return InputError(f"{promise}, but {len(body)} rows of {usual} numbers follow, up to {body[-1].where}.")
