"""How far past a time limit the anytime algorithms run."""

from shopbench import Instance, solve
from shopbench.algorithms.registry import list_algorithms
from shopbench.problems import PROBLEMS

from .support import design, table

SECONDS = 0.2
SIZES = [(20, 10), (200, 20), (1000, 20), (5000, 50)]
NAMES = ["auto", "ig", "beam", "bnb", "ils"]


def instance_for(problem: str, jobs: int, machines: int) -> Instance:
    if problem == "assembly":
        return design("guimaraes", 1, jobs=[jobs], lines=[(machines // 2, machines // 2 - 1)])[0]
    generator = "adamu" if problem == "due-window" else "fernandez-viagas"
    return design(generator, 1, jobs=[jobs], machines=[machines])[0]


def overrun(name: str, jobs: int, machines: int) -> float:
    problems = [problem for problem in PROBLEMS if name in list_algorithms(problem)]
    runs = [
        solve(instance_for(problem, jobs, machines), problem, name, time_limit=SECONDS)
        for problem in problems
    ]
    return max(0, *(run.wall_seconds - SECONDS for run in runs))


def measure(full: bool) -> str:
    rows = [[f"`{name}`", *(f"{1000 * overrun(name, *size):.0f}" for size in SIZES)] for name in NAMES]
    header = ["Overrun (ms)", *(f"{jobs:,}×{machines}" for jobs, machines in SIZES)]
    return f"{table(header, rows)}\n\nThe longest over the problems, on one instance each, with a limit of {SECONDS} s."
