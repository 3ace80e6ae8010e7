"""How far `bnb` proves optima for earliness-tardiness, tardiness and flow time."""

from shopbench import Instance

from .proofs import PROOF_HEADER, nine_classes, proof_cells
from .support import table


def sample(problem: str, jobs: int, machines: list[int], count: int) -> list[Instance]:
    """Earliness gets three more classes: the loosest three with their dates half as late again."""
    instances = nine_classes(jobs, count, machines)
    if problem == "earliness-tardiness":
        loosest = [each for each in instances if each.factors["tardiness_factor"] == 0]
        instances += [each.replace(due_dates=each.due_dates * 3 // 2) for each in loosest]
    return instances


def measure(full: bool) -> str:
    sizes = [(12, [5, 10, 20, 50]), (15, [5, 10, 20] if full else [10])]
    rows = []
    for jobs, machines in sizes:
        for problem in "earliness-tardiness", "tardiness", "flowtime":
            cells = proof_cells(sample(problem, jobs, machines, 10 if full else 1), problem, "bnb", 10)
            rows.append([f"`{problem}`", jobs, ", ".join(map(str, machines)), *cells])
    note = (
        "Instances are from the generator `schaller`, in its paper's nine due-date classes. "
        "`earliness-tardiness` also has the three loosest classes with their dates half as late again, "
        "so that most jobs are early."
    )
    return f"{table(['Problem', 'Jobs', 'Machines', *PROOF_HEADER], rows)}\n\n{note}"
