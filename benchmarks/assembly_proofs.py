"""`bnb` and `auto` beside the best methods of Guimarães et al., on the 230 instances of their design."""

from statistics import fmean

from shopbench import Instance, solve

from .support import design, table

PAPER_PROOFS = 186


def paper_design() -> list[Instance]:
    """The instances of the `guimaraes` campaign."""
    return [
        *design("guimaraes", 10, jobs=[10, 20, 50], lines=[[2, 2], [4, 4], [6, 6], [10, 10]]),
        *design("guimaraes", 10, jobs=[10, 20], lines=[[2, 4], [2, 6], [2, 10], [4, 6], [4, 10]]),
        *design("guimaraes", 10, jobs=[50], lines=[[2, 4]]),
    ]


def measure(full: bool) -> str:
    instances, limit = paper_design(), 60 if full else 5
    exact = [solve(each, "assembly", "bnb", time_limit=limit) for each in instances]
    runs = {
        name: [solve(each, "assembly", name) for each in instances] for name in ("grasp-neh", "multistart")
    }
    pairs = list(zip(*runs.values(), strict=True))
    paper = [min(run.objective for run in pair) for pair in pairs]
    auto = [solve(each, "assembly", time_limit=1).objective for each in instances]

    proved = [run.status == "optimal" for run in exact]
    best = [min(run.objective, *others) for run, *others in zip(exact, paper, auto, strict=True)]
    rows = []
    for jobs in (10, 20, 50, "All"):
        chosen = [index for index, each in enumerate(instances) if jobs in (each.jobs, "All")]
        closed = [index for index in chosen if proved[index]]
        rows.append(
            [
                jobs,
                len(chosen),
                len(closed),
                f"{fmean(exact[index].cpu_seconds for index in closed):.3f}",
                sum(auto[index] == exact[index].objective for index in closed),
                sum(auto[index] > paper[index] for index in chosen),
                f"{fmean(100 * (paper[index] / best[index] - 1) for index in chosen):.2f}",
                f"{fmean(sum(run.cpu_seconds for run in pairs[index]) for index in chosen):.3f}",
            ]
        )
    header = [
        "Jobs",
        "Instances",
        f"bnb proves in {limit} s",
        "Mean proof (s)",
        "auto finds that optimum in 1 s",
    ]
    header += ["auto is worse than GRASP", "GRASP above best found (%)", "GRASP (s)"]
    gaps = [100 * (run.objective / run.bound - 1) for run in exact if run.status != "optimal"]
    note = "GRASP is the better of `grasp-neh` and `multistart`, with the time of both."
    note += f" The paper's MIP proved {PAPER_PROOFS} of its own 230 instances."
    if gaps:
        note += f" On the {len(gaps)} left open, `bnb` ends {fmean(gaps):.1f}% above its bound on average."
    return f"{table(header, rows)}\n\n{note}"
