"""F1 and F2 of Adamu et al. beside the paper's tables, and how far `bnb` and `auto` go on its instances."""

from statistics import fmean

from shopbench import Campaign, Instance, solve

from .support import design, table

PROBLEM = "due-window"
PAIRS = [
    (first, second) for first in (0.2, 0.4, 0.6, 0.8) for second in (0.4, 0.6, 0.8, 1.0) if first < second
]


def classes(jobs: int, machines: list[int], weighted: list[bool], horizon: str = "printed") -> list[Instance]:
    sizes = {"jobs": [jobs], "machines": machines, "weighted": weighted, "horizon": [horizon]}
    return [
        each
        for k1, k2 in PAIRS
        for each in design("adamu", 1, **sizes, opening_range=[k1], window_range=[k2])
    ]


def beside_paper() -> str:
    rows, slowest = [], 0.0
    for entry in Campaign.read("adamu").published + Campaign.read("adamu-large").published:
        jobs, machines, weighted = (entry.where[key] for key in ("jobs", "machines", "weighted"))
        if jobs in (20, 80, 500, 3000) and machines in (3, 12):
            instances, cells = classes(jobs, [machines], [weighted]), []
            for name in "f1", "f2":
                results = [solve(each, PROBLEM, name) for each in instances]
                cells.append(f"{fmean(each.objective for each in results):.1f} ({entry.values[name]:.1f})")
                slowest = max(slowest, *(each.cpu_seconds for each in results))
            loose = fmean(
                solve(each, PROBLEM, "f1").objective
                for each in classes(jobs, [machines], [weighted], "total")
            )
            rows.append([f"{jobs:,}×{machines}", "yes" if weighted else "no", *cells, f"{loose:.1f}"])
    header = ["Size", "Weighted", "f1, ours (paper)", "f2, ours (paper)", "f1 with the total horizon"]
    return (
        f"{table(header, rows)}\n\nMean objectives of one instance "
        "for each of the ten pairs of `opening_range` and `window_range`. "
        f"The slowest run took {slowest:.3f} s (paper: up to 15 s)."
    )


def measure(full: bool) -> str:
    rows = []
    for jobs in 20, 30, 40, 60, 80:
        whole = full or jobs == 20
        instances = (
            classes(jobs, [3, 5, 7, 9, 12], [True, False]) if whole else classes(jobs, [3, 7, 12], [True])
        )
        limit = 10 if whole else 2
        proofs = [solve(each, PROBLEM, "bnb", time_limit=limit) for each in instances]
        found = [solve(each, PROBLEM, time_limit=1).objective for each in instances]
        papers = [min(solve(each, PROBLEM, name).objective for name in ("f1", "f2")) for each in instances]
        optima = [
            (one.objective, ours) for one, ours in zip(proofs, found, strict=True) if one.status == "optimal"
        ]
        worse = sum(ours > theirs for ours, theirs in zip(found, papers, strict=True))
        longest = f"{max(each.cpu_seconds for each in proofs):.2f}"
        rows.append(
            [jobs, len(instances), limit, len(optima), longest, sum(a == b for a, b in optima), worse]
        )
    header = [
        "Jobs",
        "Instances",
        "Limit (s)",
        "`bnb` proves",
        "Longest (s)",
        "`auto` matches in 1 s",
        "`auto` behind F1 or F2",
    ]
    return f"{beside_paper()}\n\n{table(header, rows)}"
