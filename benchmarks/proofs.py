"""What the benchmarks of proofs share, and Schaller and Valente's due-date classes."""

from collections.abc import Sequence
from statistics import fmean

from shopbench import Instance, solve

from .support import design, table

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


def two_core_table(groups: dict[str, list[Instance]], problem: str, limit: float, heading: str) -> str:
    """What `bnb` proves in each group, and in all, by the wall clock."""
    results = {
        name: [solve(each, problem, "bnb", time_limit=limit, cpus=2) for each in instances]
        for name, instances in groups.items()
    }
    results["All"] = [result for group in results.values() for result in group]
    rows = []
    for name, group in results.items():
        seconds = [each.wall_seconds for each in group if each.status == "optimal"]
        times = [f"{fmean(seconds):.2f}", f"{max(seconds):.2f}"] if seconds else ["–", "–"]
        gaps = [f"{each.bound:,}–{each.objective:,}" for each in group if each.status != "optimal"]
        rows.append([name, len(group), len(seconds), *times, "" if name == "All" else ", ".join(gaps)])
    header = [
        heading,
        "Instances",
        f"Proved in {limit} s",
        "Mean proof (s)",
        "Longest (s)",
        "Left open (bound–best)",
    ]
    return table(header, rows)
