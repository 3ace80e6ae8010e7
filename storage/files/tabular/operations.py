"""A table with a row for each operation: job, machine, duration."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ....problems import limits
from ..draft import FIELDS, Draft
from ..headings import machine_number, roles_of
from ..numbers import Column, is_number, plain, whole
from ..shops import require_one_route

_Routes = dict[str, dict[str, int]]  # for each job, the row of each machine, in the order of the visits


class _Parts(NamedTuple):
    jobs: Column
    machines: Column
    times: Column
    steps: Column | None = None


def pivoted(
    columns: Sequence[Column], stated: dict[int, str], draft: Draft
) -> tuple[list[Column], dict[int, str]] | None:
    """The same table with a row for each job, and its settled roles; None if it does not list operations."""
    roles = [stated.get(i, role) for i, role in enumerate(roles_of([column.label for column in columns]))]
    parts = None if "machine" in stated.values() else _headed(columns, roles)
    if not (parts := parts or (None if stated else _guessed(columns, draft))):
        return None
    routes = _routes(parts.jobs, parts.machines, parts.steps)
    order = _common_route(routes, parts.machines, parts.steps is not None, draft)
    draft.account.append(f"a row per operation, with durations in {parts.times.label or '#3'}")
    table = [Column("job", list(routes), parts.jobs.select([min(r.values()) for r in routes.values()]).place)]
    table += [parts.times.select([r[name] for r in routes.values()])._replace(label=name) for name in order]
    settled = dict.fromkeys(range(1, len(table)), "machine")
    for index, (column, role) in enumerate(zip(columns, roles, strict=True)):
        if column in parts:
            continue
        if index in stated or role not in (*FIELDS, "setup", "figure"):
            settled[len(table)] = role if role in FIELDS else "ignore"
        table.append(column.select([_shared_row(column, job, route, role) for job, route in routes.items()]))
    return table, settled


def _headed(columns: Sequence[Column], roles: Sequence[str | None]) -> _Parts | None:
    found = defaultdict(list)
    for column, role in zip(columns, roles, strict=True):
        if role or any(column.cells):
            found[role].append(column)
    jobs, unknown = found["job"] or found["reference"], found[None]
    machines = found["machine"] or found["step"] or [each for each in jobs[1:2] if _crossed(jobs[0], each)]
    if not jobs and unknown[:1] == [columns[0]]:
        jobs, unknown = unknown[:1], unknown[1:]
    times = found["time"] or unknown * (len(unknown) == 1)
    if not all((jobs, machines, times)):
        return None
    steps = (each for each in found["step"] if each is not machines[0])
    return _Parts(
        jobs[0], machines[0], times[0], max(steps, key=lambda each: plain(each.cells), default=None)
    )


def _guessed(columns: Sequence[Column], draft: Draft) -> _Parts | None:
    numbered = any(machine_number(column.label) is not None for column in columns)
    if len(columns) != 3 or len(columns[0].cells) < 6 or numbered or not _crossed(*columns[:2]):
        return None
    draft.doubts.append(
        "Took the columns for job, machine and duration. If they are machines, head them M1, M2, M3."
    )
    return _Parts(*columns)


def _crossed(jobs: Column, machines: Column) -> bool:
    """Whether every job meets every machine once."""
    sizes = len(set(jobs.cells)), len(set(machines.cells))
    pairs = set(zip(jobs.cells, machines.cells, strict=True))
    return min(sizes) > 1 and len(pairs) == len(jobs.cells) == sizes[0] * sizes[1]


def _routes(jobs: Column, machines: Column, steps: Column | None) -> _Routes:
    routes: _Routes = {}
    job = machine = ""
    for row, (named, visited) in enumerate(zip(jobs.cells, machines.cells, strict=True)):
        job, machine = named or job, visited or machine  # a merged cell is filled in its first row only
        if not job or not machine:
            raise (machines if job else jobs).error(row, "the cell is empty.")
        if machine in routes.setdefault(job, {}):
            raise machines.error(row, f"job {job} visits {machine} again. In a flow shop it does so once.")
        routes[job][machine] = row
    if steps is not None and all(whole(cell) is not None for cell in steps.cells):
        for job, route in routes.items():
            routes[job] = dict(sorted(route.items(), key=lambda visit: whole(steps.cells[visit[1]]) or 0))
    return routes


def _common_route(routes: _Routes, machines: Column, stated: bool, draft: Draft) -> list[str]:
    names = dict.fromkeys(name for route in routes.values() for name in route)
    limits.require_size(len(routes), len(names))
    for job, route in routes.items():
        for name in names.keys() - route.keys():
            complaint = f"job {job} has no row for machine {name}. Add one, with 0 if it takes no time there."
            raise machines.error(min(route.values()), complaint)
    order = list(names)
    odd = next((job for job, route in routes.items() if list(route) != order), None)
    if odd is None:
        return order
    numbers = {name: whole(name) if is_number(name) else machine_number(name) for name in names}
    if stated or None in numbers.values():
        visits = list(routes.values())
        require_one_route(list(map(list, visits)), lambda job: machines.place(min(visits[job].values())))
    draft.doubts.append(
        f"Job {odd} lists the machines in another order. Took every job through them in the order of their "
        "numbers; if the rows give routes, this is a job shop and the results do not apply."
    )
    return sorted(names, key=lambda name: numbers[name] or 0)


def _shared_row(column: Column, job: str, route: dict[str, int], role: str | None) -> int:
    """The row that speaks for a job. Its other rows may repeat a due date or weight, or leave it out."""
    best = max(route.values(), key=column.cells.__getitem__)
    for row in route.values() if role in FIELDS else ():
        if column.cells[row] not in ("", column.cells[best]):
            raise column.error(row, f"job {job} has both {column.cells[best]} and {column.cells[row]}.")
    return best
