"""How many of the 230 instances of Guimarães et al.'s design `bnb` proves on two cores."""

from .assembly_proofs import paper_design
from .proofs import two_core_table


def measure(full: bool) -> str:
    instances = paper_design()
    groups = {str(jobs): [each for each in instances if each.jobs == jobs] for jobs in (10, 20, 50)}
    return two_core_table(groups, "assembly", 60, "Jobs")
