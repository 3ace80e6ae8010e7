"""NEH (Nawaz, Enscore and Ham 1983) with Taillard's (1990) acceleration."""

from typing import NamedTuple

import numpy as np

from ...problems import Instance, Ints, Solution
from ..generic_search.moves import best_insertion
from ..generic_search.neh import insert_rest
from ..kernels.budget import Budget, record
from ..kernels.compiler import implements, inline, leaf
from ..one_shot.orders import by_total_time
from ..one_shot.steps import Timed, step
from ..registry import algorithm
from .evaluation.insertion import best_position
from .evaluation.tables import Tables, new_tables
from .shop import LineShop, machine_bound, makespan, partial_makespan, shop_of


@algorithm("neh", "makespan", "assembly")
def neh(instance: Instance, budget: Budget) -> Timed:
    """Insert the jobs, longest first, each at the first of its best positions."""
    shop = shop_of(instance)
    return evaluated(timed_neh(shop, budget), shop)


def timed_neh(shop: LineShop, budget: Budget) -> Timed:
    """NEH in steps. The searches sort with numpy, which leaves them less to compile."""
    return _insert(by_total_time(shop.times, longest_first=True), new_tables(shop), budget)


def evaluated(start: Timed, shop: LineShop) -> Timed:
    return _evaluate(start, shop, np.empty(shop.times.shape[1], np.int64))


@step
def _insert(sequence: Ints, tables: Tables, budget: Budget) -> None:
    insert_in_order(tables, sequence, budget)


@step
def _evaluate(sequence: Ints, shop: LineShop, front: Ints) -> int:
    return partial_makespan(shop, sequence, len(sequence), front)


def construct(shop: LineShop, budget: Budget, _: Solution | None) -> Solution:
    """NEH's schedule with the machine bound: the first phase of a search."""
    bound, sequence = machine_bound(shop), longest_first(shop)
    insert_in_order(new_tables(shop), sequence, budget)
    objective = makespan(shop, sequence)
    record(budget, objective)
    return Solution(sequence, objective, bound)


def longest_first(shop: LineShop) -> Ints:
    """The jobs by decreasing total time. Ties keep the rows' order."""
    return np.argsort(-shop.times.sum(axis=1), kind="stable")


class _FirstOfEquals(NamedTuple):
    """The tables, for insertions that break no ties."""

    tables: Tables


@implements(best_insertion, _FirstOfEquals)
@inline
def _best_insertion(
    moves: _FirstOfEquals, sequence: Ints, length: int, job: int, limit: int
) -> tuple[int, int]:
    return best_position(moves.tables, sequence, length, job, np.bool_(False))


@leaf
def insert_in_order(tables: Tables, sequence: Ints, budget: Budget) -> None:
    """Move each job to its best position among those before it, until time runs out. O(n² m / lanes)."""
    insert_rest(_FirstOfEquals(tables), sequence, 1, budget)
