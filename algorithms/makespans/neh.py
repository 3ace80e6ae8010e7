"""NEH (Nawaz, Enscore and Ham 1983) with Taillard's (1990) acceleration."""

from typing import NamedTuple

import numpy as np

from ...problems import Instance, Ints, Solution
from ..generic_search.moves import best_insertion
from ..generic_search.neh import insert_rest
from ..kernels.budget import Budget, record
from ..kernels.compiler import implements, inline, leaf
from ..registry import algorithm
from .evaluation.insertion import best_position
from .evaluation.tables import Tables, new_tables
from .shop import LineShop, machine_bound, makespan, shop_of


@algorithm("neh", "makespan", "assembly")
def neh(instance: Instance, budget: Budget) -> Solution:
    """Insert the jobs, longest first, each at the first of its best positions."""
    shop = shop_of(instance)
    sequence = neh_sequence(shop, budget)
    return Solution(sequence, makespan(shop, sequence))


def construct(shop: LineShop, budget: Budget, _: Solution | None) -> Solution:
    """NEH's schedule with the machine bound: the first phase of a search."""
    bound, sequence = machine_bound(shop), neh_sequence(shop, budget)
    objective = makespan(shop, sequence)
    record(budget, objective)
    return Solution(sequence, objective, bound)


def longest_first(shop: LineShop) -> Ints:
    """The jobs by decreasing total time. Ties keep the rows' order."""
    return np.argsort(-shop.times.sum(axis=1), kind="stable")


def neh_sequence(shop: LineShop, budget: Budget) -> Ints:
    sequence = longest_first(shop)
    insert_in_order(new_tables(shop), sequence, budget)
    return sequence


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
