"""One pass of beam search for a sum over completion times: append jobs, and keep the most promising prefixes.

A prefix is scored by its cost plus the `Prices` of its machine time and of the jobs that it leaves. All its
children are scored at once, one job in each lane. Single precision is enough, since scores only guide.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....problems import Instance, Ints, Objective
from ...generic_search import levels
from ...generic_search.crew import Crew, run_crew
from ...generic_search.levels import Intake, make_room, search_levels
from ...generic_search.selection import Selection, admit, random_codes
from ...kernels.budget import Budget
from ...kernels.compiler import implements, inline, leaf
from ...kernels.vectors import (
    Vector,
    aligned_zeros,
    convert,
    doubled,
    least,
    load,
    maximum,
    splat,
    store,
    zeros,
)
from .prices import Prices

Singles = NDArray[np.float32]
LANES = 32
_TAKEN = np.float32(levels.TAKEN)


class JobColumns(NamedTuple):
    """One column per job, in the order of a good schedule and padded to whole vectors."""

    times: Singles  # machines × columns
    rows: Singles  # columns × machines
    due: Singles
    earliness: float  # 1 if it counts, else 0
    idle_prices: Singles  # positions × machines
    work_prices: Singles
    waiting: Singles  # positions × columns
    placing: Singles  # positions × columns: the price of a job's work, less that of its waiting
    codes: Ints  # a random word for each job: their exclusive-or names a set
    scratch: Singles  # one vector
    history: NDArray[np.uint32]  # positions × width: parent × columns + column


class Prefixes(NamedTuple):
    machines: Singles  # width × 2 × machines: when each machine is free, and how long it has stood idle
    taken: NDArray[np.int8]  # width × columns
    costs: NDArray[np.float64]
    codes: Ints


def pass_bytes(instance: Instance) -> int:
    """The memory that a pass needs for each unit of width."""
    return 6 * instance.jobs + 16 * instance.machines + 2 * LANES + 128


def beam_pass(
    objective: Objective,
    instance: Instance,
    order: Ints,
    prices: Prices,
    width: int,
    cpus: int,
    budget: Budget,
) -> Ints | None:
    """The best sequence found, or None if time ran out. O(width × jobs² × machines / lanes)."""
    jobs, machines = instance.jobs, instance.machines
    columns = -(-jobs // LANES) * LANES

    def padded(values: NDArray[np.float64] | Ints) -> Singles:
        result = np.zeros((*values.shape[:-1], columns), np.float32)
        result[..., :jobs] = values[..., order]
        return result

    def prefixes() -> Prefixes:
        taken = np.empty((width, columns), np.int8)
        taken[0] = np.arange(columns) >= jobs
        return Prefixes(
            np.zeros((width, 2, machines), np.float32), taken, np.zeros(width), np.zeros(width, int)
        )

    times = padded(instance.processing_times.T)
    shop = JobColumns(
        times=times,
        rows=times.T.copy(),
        due=padded(
            instance.due_dates if objective.dated and instance.due_dates is not None else np.zeros(jobs)
        ),
        earliness=float(objective.earliness),
        idle_prices=prices.idle.astype(np.float32),
        work_prices=prices.work.astype(np.float32),
        waiting=padded(prices.waiting),
        placing=padded(np.einsum("ki,ji->kj", prices.work, instance.processing_times) - prices.waiting),
        codes=random_codes(columns),
        scratch=np.empty(LANES, np.float32),
        history=np.empty((jobs, width), np.uint32),
    )
    old, new, found = prefixes(), prefixes(), np.empty(jobs, np.int64)

    def search(crew: Crew, budget: Budget) -> bool:
        return _search(shop._replace(scratch=aligned_zeros(LANES, np.float32)), old, new, crew, found, budget)

    return order[found] if run_crew(search, width, LANES, cpus, budget) else None


@leaf
def _search(shop: JobColumns, old: Prefixes, new: Prefixes, crew: Crew, found: Ints, budget: Budget) -> bool:
    jobs, widest = shop.history.shape
    if search_levels(shop, old, new, crew, jobs, widest, budget) == 0 or crew.member:
        return False
    node = 0  # every complete sequence has the same set of jobs, so only the best is left
    for position in range(jobs - 1, -1, -1):
        node, found[position] = divmod(np.int64(shop.history[position, node]), len(shop.due))
    return True


@implements(levels.offer_children, JobColumns)
@inline
def _offer_children(
    shop: JobColumns,
    prefixes: Prefixes,
    parent: int,
    position: int,
    children: Selection,
    width: int,
    intake: Intake,
) -> Intake:
    (offered, threshold), base = intake, _score(shop, prefixes, parent, position)
    for first in range(0, len(shop.due), LANES):
        offered = _offer(shop, prefixes, parent, position, first, base, threshold, children, offered)
        offered, threshold = make_room(children, width, offered, threshold)
    return offered, threshold


@inline
def _four_registers(shop: JobColumns) -> Vector:
    return doubled(doubled(zeros(shop.due)))


@inline
def _score(shop: JobColumns, prefixes: Prefixes, parent: int, position: int) -> float:
    """The part of its children's scores that a prefix alone decides."""
    waiting = like = _four_registers(shop)
    columns = len(shop.due)
    for first in range(0, columns, LANES):
        taken = convert(load(like, prefixes.taken, parent * columns + first), like)
        waiting += load(like, shop.waiting, position * columns + first) * (splat(like, 1) - taken)
    scratch = shop.scratch
    store(scratch, 0, waiting)
    score = prefixes.costs[parent]
    for lane in range(8):
        score += (scratch[lane] + scratch[lane + 8]) + (scratch[lane + 16] + scratch[lane + 24])
    free, idle = prefixes.machines[parent, 0], prefixes.machines[parent, 1]
    for machine in range(np.uint64(len(free))):
        score += shop.idle_prices[position, machine] * idle[machine]
        score += shop.work_prices[position, machine] * (free[machine] - idle[machine])
    return float(score)


@inline
def _offer(
    shop: JobColumns,
    prefixes: Prefixes,
    parent: int,
    position: int,
    first: int,
    base: float,
    threshold: float,
    children: Selection,
    offered: int,
) -> int:
    """Score the children that append the jobs from column `first` on, and add those under the threshold."""
    none, columns = _four_registers(shop), len(shop.due)
    free, prices = prefixes.machines[parent, 0], shop.idle_prices[position]
    scores = convert(load(none, prefixes.taken, parent * columns + first), none) * splat(none, _TAKEN)
    if least(scores) > 0:
        return offered
    scores += load(none, shop.placing, position * columns + first)
    end = splat(none, free[0]) + load(none, shop.times, first)
    for machine in range(np.uint64(1), np.uint64(len(free))):
        idle = maximum(end - splat(none, free[machine]), none)
        scores += idle * splat(none, prices[machine])
        end = maximum(end, splat(none, free[machine])) + load(
            none, shop.times, np.int64(machine) * columns + first
        )
    lateness = end - load(none, shop.due, first)
    scores += maximum(lateness, lateness * splat(none, -shop.earliness)) + splat(none, base)
    if least(scores) >= threshold:
        return offered
    store(shop.scratch, 0, scores)
    for lane in range(LANES):
        if shop.scratch[lane] < threshold:
            code, move = prefixes.codes[parent] ^ shop.codes[first + lane], parent * columns + first + lane
            offered = admit(children, offered, shop.scratch[lane], code, move)
    return offered


@implements(levels.build_child, JobColumns)
@inline
def _extend(
    shop: JobColumns, old: Prefixes, children: Selection, new: Prefixes, child: int, position: int
) -> None:
    move = shop.history[position, child] = children.moves[child]
    parent, job = divmod(move, len(shop.due))
    before, after, times = old.machines[parent], new.machines[child], shop.rows[job]
    end = np.float32(0)
    for machine in range(np.uint64(len(times))):
        start = max(end, before[0, machine])
        after[1, machine] = before[1, machine] + (start - before[0, machine])
        end = after[0, machine] = start + times[machine]
    like, columns = zeros(old.taken), len(shop.due)
    for first in range(0, columns, LANES):
        store(new.taken, child * columns + first, load(like, old.taken, parent * columns + first))
    new.taken[child, job] = 1
    lateness = end - shop.due[job]
    new.costs[child] = old.costs[parent] + max(lateness, -shop.earliness * lateness)
    new.codes[child] = old.codes[parent] ^ shop.codes[job]
