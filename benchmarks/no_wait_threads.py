"""How many no-wait optima of 60 jobs `bnb` proves on two cores."""

from .proofs import NO_WAIT, nine_classes, two_core_table


def measure(full: bool) -> str:
    if full:
        groups = {str(machines): nine_classes(60, 1, [machines]) for machines in (5, 10, 20)}
        return (
            two_core_table(groups, NO_WAIT, 60, "Machines")
            + "\n\nOne instance of each of the paper's 27 classes."
        )
    groups = {str(machines): [nine_classes(60, 1, [machines])[4]] for machines in (5, 10, 20)}
    sample = "One instance of each number of machines, from the middle class: tardiness factor 0.2, due-date range 0.6."
    return f"{two_core_table(groups, NO_WAIT, 30, 'Machines')}\n\n{sample}"
