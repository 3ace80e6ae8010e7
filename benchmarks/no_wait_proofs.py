"""How far `bnb` proves no-wait optima."""

from .proofs import NO_WAIT, PROOF_HEADER, nine_classes, proof_cells
from .support import table


def measure(full: bool) -> str:
    sizes = [(15, 10, 1), (20, 10, 5), (30, 4, 60), (40, 1, 15), (50, 1, 15)]
    if full:
        sizes[2:] = [(jobs, 10, 60) for jobs in (30, 40, 50)]
    rows = [
        [jobs, *proof_cells(nine_classes(jobs, count), NO_WAIT, "bnb", limit)] for jobs, count, limit in sizes
    ]
    sample = (
        "Each row has the same number of instances, from the first on, of each of the paper's 27 classes."
    )
    return f"{table(['Jobs', *PROOF_HEADER], rows)}\n\n{sample}"
