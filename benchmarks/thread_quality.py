"""`auto` with two cores and half the time, beside one core."""

from statistics import fmean

from shopbench import solve
from shopbench.generators.suites import find_suite

from .support import table

SECONDS = 10
SAMPLE = [
    ("makespan", "taillard", "ta054"),
    ("makespan", "taillard", "ta084"),
    ("makespan", "vrf", "VFR300_40_1"),
    ("flowtime", "taillard", "ta084"),
    ("flowtime", "taillard", "ta104"),
    ("blocking-makespan", "taillard", "ta084"),
]


def measure(full: bool) -> str:
    rows = []
    for problem, suite, name in SAMPLE:
        instance = find_suite(suite).make(name)
        runs = [solve(instance, problem, time_limit=SECONDS / cpus, cpus=cpus) for cpus in (1, 2)]
        rows.append(
            [
                f"`{problem}`",
                name,
                *(100 * (run.objective / instance.best_known[problem] - 1) for run in runs),
            ]
        )
    rows.append(["Mean", "", *(fmean(row[column] for row in rows) for column in (2, 3))])
    header = ["Problem", "Instance", f"One core, {SECONDS} s (%)", f"Two cores, {SECONDS // 2} s (%)"]
    cells = ([problem, name, f"{one:.2f}", f"{two:.2f}"] for problem, name, one, two in rows)
    return f"{table(header, cells)}\n\nPercent above best-known; one run each."
