"""What a one-shot heuristic records on two jobs, where it has next to nothing to do."""

from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

import polars as pl

import shopbench
from shopbench.algorithms.registry import list_algorithms

from .support import table

_RUNS = 51
_GENERATORS: dict[str, dict[str, Any]] = {
    "earliness-tardiness": {"generator": "fernandez-viagas", "machines": 5},
    "no-wait-earliness-tardiness": {"generator": "schaller", "machines": 5},
    "jit-count": {"generator": "fuchigami", "machines": 5},
    "due-window": {"generator": "adamu", "machines": 5},
    "assembly": {"generator": "guimaraes", "lines": (2, 2)},
    "makespan": {"generator": "fernandez-viagas", "machines": 5},
    "flowtime": {"generator": "fernandez-viagas", "machines": 5},
    "blocking-weighted-flowtime": {"generator": "fernandez-viagas", "machines": 5},
}


def _one_shot_names(problem: str) -> list[str]:
    algorithms = list_algorithms(problem).items()
    return [name for name, each in algorithms if each.function.__annotations__["return"].__name__ == "Timed"]


def _microseconds(problem: str) -> dict[str, float]:
    """For each heuristic, the largest of its median wall times, by `solve` and in a campaign."""
    names, design = _one_shot_names(problem), _GENERATORS[problem] | {"jobs": 2, "count": _RUNS}
    classes = {
        key: [value] for key, value in design.items() if key == "lines"
    }  # a bare list would be two classes
    campaign = shopbench.Campaign(
        problem=problem, instances=design | classes, algorithms=[{"name": name} for name in names]
    )
    with TemporaryDirectory() as store:
        shopbench.run(campaign, store, inline=True, report=False, progress=False)
        stored = shopbench.scan(store).group_by("algorithm").agg(pl.col("wall_seconds").median()).collect()
    largest, instances = dict(stored.rows()), shopbench.generate(design.pop("generator"), **design)
    for name in names:
        for limit in {}, {"time_limit": 1}, {"time_limit": 1, "clock": "cpu"}:
            results = [shopbench.solve(instance, problem, name, **limit) for instance in instances]
            largest[name] = max(largest[name], median(result.wall_seconds for result in results))
    return {name: largest[name] * 1e6 for name in names}


def measure(full: bool) -> str:
    rows = [
        (f"`{problem}`", ", ".join(f"`{name}` {value:.1f}" for name, value in _microseconds(problem).items()))
        for problem in _GENERATORS
    ]
    return (
        f"{table(['Problem', 'Recorded on two jobs, in µs'], rows)}\n\n"
        f"Each figure is the largest of four medians of `wall_seconds` over {_RUNS} instances: in an inline "
        "campaign, and by `solve` with no limit, a wall limit and a CPU limit. `cpu_seconds` is never larger."
    )
