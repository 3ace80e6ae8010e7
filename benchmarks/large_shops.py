"""`auto` at 10 s on shops with many machines, and on the flow time of Taillard's larger ones."""

from statistics import fmean

from shopbench import solve
from shopbench.generators.suites import find_suite

from .support import table

SECONDS = 10
SAMPLES = {
    ("makespan", "vrf"): [
        f"VFR{size}_2" for size in ("100_20", "100_60", "200_40", "300_60", "500_40", "700_60")
    ],
    ("flowtime", "taillard"): [f"ta{number:03}" for number in (42, 52, 72, 82, 92, 102, 112)],
}


def measure(full: bool) -> str:
    rows = []
    for (problem, suite), names in SAMPLES.items():
        gaps = []
        for instance in map(find_suite(suite).make, names):
            objective = solve(instance, problem, time_limit=SECONDS).objective
            gaps.append(100 * (objective / instance.best_known[problem] - 1))
            rows.append(
                [
                    f"`{problem}`",
                    instance.name,
                    f"{instance.jobs}×{instance.machines}",
                    objective,
                    f"{gaps[-1]:.2f}",
                ]
            )
        rows.append([f"`{problem}`", "Mean", "", "", f"{fmean(gaps):.2f}"])
    header = ["Problem", "Instance", "Size", "Objective", "Above best-known (%)"]
    return f"{table(header, rows)}\n\nOne run each on one core, with a limit of {SECONDS} s."
