"""`bnb` on Taillard's instances, from scratch."""

from statistics import fmean

from shopbench import solve

from .quality import pick
from .support import table

SAMPLE = [(20, 5), (20, 10), (50, 5), (100, 5)]
HARDER = [(20, 20), (50, 10), (100, 10), (200, 10)]
SECONDS = 60


def measure(full: bool) -> str:
    rows = []
    for jobs, machines in SAMPLE + HARDER * full:
        instances, seconds = pick("taillard", jobs=[jobs], machines=[machines]), []
        for instance in instances:
            result = solve(instance, "makespan", "bnb", time_limit=SECONDS)
            if result.status == "optimal":
                if result.objective != instance.best_known["makespan"]:
                    raise RuntimeError(f"{instance.name}: proved {result.objective}, not the known optimum.")
                seconds.append(result.cpu_seconds)
        times = [f"{fmean(seconds):.3f}", f"{max(seconds):.3f}"] if seconds else ["–", "–"]
        rows.append([f"{instances[0].name}–{instances[-1].name}", f"{jobs}×{machines}", len(seconds), *times])
    header = ["Instances", "Size", "Proved at the known optimum", "Mean (s)", "Longest (s)"]
    return f"{table(header, rows)}\n\nThe limit is {SECONDS} s; the times are those of the proofs."
