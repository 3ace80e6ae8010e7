"""What the benchmarks on Schaller and Valente's due-date classes share."""

from collections.abc import Sequence
from statistics import fmean

from shopbench import Instance, solve

from .support import design

NO_WAIT = "no-wait-earliness-tardiness"
PROOF_HEADER = ["Instances", "Limit (s)", "Proved", "Mean (s)", "Longest (s)", "Widest gap (%)"]


def nine_classes(jobs: int, count: int, machines: Sequence[int] = (5, 10, 20)) -> list[Instance]:
    """The first `count` instances of each class, as the `schaller` campaigns make them."""
    classes = {"tardiness_factor": [0.0, 0.2, 0.4], "due_date_range": [0.2, 0.6, 1.0]}
    return design("schaller", count, jobs=[jobs], machines=machines, **classes)


def proof_cells(instances: list[Instance], problem: str, algorithm: str, limit: float, **options) -> list:
    """A row under `PROOF_HEADER`. The times are CPU seconds, and include the solves that reach the limit."""
    results = [solve(instance, problem, algorithm, time_limit=limit, **options) for instance in instances]
    seconds = [result.cpu_seconds for result in results]
    gap = max(100 * (result.objective - result.bound) / max(result.objective, 1) for result in results)
    proved = sum(result.status == "optimal" for result in results)
    return [len(results), limit, proved, f"{fmean(seconds):.3f}", f"{max(seconds):.2f}", f"{gap:.2f}"]
