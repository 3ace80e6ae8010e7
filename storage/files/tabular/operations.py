"""A table with a row for each operation: job, machine, duration."""

from collections.abc import Sequence

from ....problems import limits
from ..draft import Draft
from ..headings import machine_number, roles_of
from ..numbers import Column, is_number, whole


def pivoted(columns: Sequence[Column], draft: Draft) -> tuple[list[Column], int] | None:
    """The same table with a row for each job, and its number of machines; None if it does not list operations."""
    roles = roles_of([column.label for column in columns])
    found = {role: columns[roles.index(role)] for role in roles if role}
    jobs, machines, steps = found.get("job"), found.get("machine") or found.get("step"), found.get("step")
    unknown = [
        column for column, role in zip(columns, roles, strict=True) if role is None and any(column.cells)
    ]
    if machines is not None and "machine" not in found and roles.count("step") > 1:
        steps = next(
            (
                each
                for each, role in zip(columns, roles, strict=True)
                if role == "step" and all(map(is_number, each.cells))
            ),
            None,
        )
    if jobs is not None and machines is None and roles.count("job") > 1:  # job, task, duration
        machines = columns[roles.index("job", roles.index("job") + 1)]
        machines = machines if _crossed(jobs, machines) else None
    if jobs is None and machines is not None and unknown and unknown[0] is columns[0]:
        jobs = unknown.pop(0)
    times = found.get("time") or (unknown[0] if len(unknown) == 1 else None)
    if jobs is None or machines is None or times is None:
        if len(columns) != 3 or len(columns[0].cells) < 6 or not _crossed(*columns[:2]):
            return None
        if any(machine_number(column.label) is not None for column in columns):
            return None
        jobs, machines, times = columns
        draft.doubts.append(
            "Took the columns for job, machine and duration. If they are machines, head them M1, M2, M3."
        )
    routes = _routes(jobs, machines, steps if steps is not machines else None)
    order = _common_route(routes, machines, steps is not None and steps is not machines, draft)
    draft.account.append(f"a row per operation, with durations in {times.label or '#3'}")
    firsts = [min(route.values()) for route in routes.values()]
    table = [Column("job", list(routes), jobs.select(firsts).place)]
    table += [times.select([route[name] for route in routes.values()])._replace(label=name) for name in order]
    for column, role in zip(columns, roles, strict=True):
        if role in ("due", "earliest", "weight", "release", "setup"):
            table.append(column.select([_shared_row(column, job, route) for job, route in routes.items()]))
        elif not any(column is used for used in (jobs, machines, steps, times)) and any(column.cells):
            draft.account.append(f"ignored: {column.label}")
    return table, len(order)


def _crossed(jobs: Column, machines: Column) -> bool:
    """Whether every job meets every machine once."""
    sizes = len(set(jobs.cells)), len(set(machines.cells))
    pairs = set(zip(jobs.cells, machines.cells, strict=True))
    return min(sizes) > 1 and len(pairs) == len(jobs.cells) == sizes[0] * sizes[1]


def _routes(jobs: Column, machines: Column, steps: Column | None) -> dict[str, dict[str, int]]:
    """For each job, the row of each machine, in the order of the visits."""
    routes: dict[str, dict[str, int]] = {}
    job = machine = ""
    for row, (named, visited) in enumerate(zip(jobs.cells, machines.cells, strict=True)):
        job, machine = named or job, visited or machine  # a merged cell is filled in its first row only
        if not job or not machine:
            raise (machines if job else jobs).error(row, "the cell is empty.")
        if machine in routes.setdefault(job, {}):
            raise machines.error(
                row, f"job {job} visits {machine} a second time. In a flow shop it does so once."
            )
        routes[job][machine] = row
    if steps is not None and all(whole(cell) is not None for cell in steps.cells):
        for job, route in routes.items():
            routes[job] = dict(sorted(route.items(), key=lambda visit: whole(steps.cells[visit[1]]) or 0))
    return routes


def _common_route(
    routes: dict[str, dict[str, int]], machines: Column, stated: bool, draft: Draft
) -> list[str]:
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
        raise machines.error(
            min(routes[odd].values()),
            f"job {odd} visits the machines in another order than job {next(iter(routes))}. "
            "That is a job shop: in a flow shop all jobs take the same route.",
        )
    draft.doubts.append(
        f"Job {odd} lists the machines in another order. Took every job through them in the order of their "
        "numbers; if the rows give routes, this is a job shop and the results do not apply."
    )
    return sorted(names, key=lambda name: numbers[name] or 0)


def _shared_row(column: Column, job: str, route: dict[str, int]) -> int:
    """The row that gives a job's due date or weight, which the job's other rows may repeat or leave out."""
    rows = [row for row in route.values() if column.cells[row]] or list(route.values())
    for row in rows:
        if column.cells[row] != column.cells[rows[0]]:
            raise column.error(row, f"job {job} has both {column.cells[rows[0]]} and {column.cells[row]}.")
    return rows[0]
