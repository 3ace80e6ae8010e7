"""How many of Adamu et al.'s 80-job classes `bnb` proves on two cores."""

from .adamu import PROBLEM, classes
from .proofs import two_core_table

MACHINES = [3, 5, 7, 9, 12]


def measure(full: bool) -> str:
    groups = {str(machines): classes(80, [machines], [True, False]) for machines in MACHINES}
    return two_core_table(groups, PROBLEM, 60, "Machines")
