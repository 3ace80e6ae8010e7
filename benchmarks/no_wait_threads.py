"""How many no-wait optima of 60 jobs `bnb` proves on two cores."""

from .proofs import NO_WAIT, nine_classes, two_core_table


def measure(full: bool) -> str:
    groups = {str(machines): nine_classes(60, 1, [machines]) for machines in (5, 10, 20)}
    return f"{two_core_table(groups, NO_WAIT, 60, 'Machines')}\n\nOne instance of each of the paper's 27 classes."
