"""What the benchmarks of schedule quality on the public suites share."""

from collections.abc import Iterable
from statistics import fmean

from shopbench import Instance, solve
from shopbench.generators.suites import find_suite

from .support import table


def pick(suite: str, **wanted: Iterable[float]) -> list[Instance]:
    found = find_suite(suite)
    entries = found.entries.items()
    return [found.make(name) for name, has in entries if all(has[key] in wanted[key] for key in wanted)]


def objective(instance: Instance, problem: str, ms_per_operation: float, algorithm="auto", **options) -> int:
    seconds = ms_per_operation * instance.jobs * instance.machines / 1000
    return solve(instance, problem, algorithm, time_limit=seconds, **options).objective


def by_size(instances: list[Instance], gaps: list[float], heading: str) -> str:
    """Each size's mean gap in percent, and the mean over all instances."""
    sizes: dict[str, list[float]] = {}
    for instance, gap in sorted(
        zip(instances, gaps, strict=True), key=lambda pair: pair[0].processing_times.shape
    ):
        sizes.setdefault(f"{instance.jobs}×{instance.machines}", []).append(gap)
    sizes["All"] = gaps
    rows = [[size, len(each), f"{fmean(each):.2f}"] for size, each in sizes.items()]
    return table(["Size", "Instances", heading], rows)
