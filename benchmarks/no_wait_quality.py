"""`auto` and `ig` on the no-wait problem: against proved optima, and against the paper's best heuristic."""

from statistics import fmean

from shopbench import solve

from .proofs import NO_WAIT, nine_classes
from .support import table


def against_optima(jobs: int, count: int) -> list:
    instances, found, proved = nine_classes(jobs, count), 0, 0
    for instance in instances:
        exact = solve(instance, NO_WAIT, "bnb")
        quick = solve(instance, NO_WAIT, "auto", time_limit=1, seed=1)
        if exact.status != "optimal" or quick.objective < exact.objective or quick.bound > exact.objective:
            raise AssertionError(f"No undisputed optimum for {instance.name}.")
        found, proved = found + (quick.objective == exact.objective), proved + (quick.status == "optimal")
    return [jobs, len(instances), found, proved]


def against_paper(algorithm: str, count: int) -> list:
    gains = [
        100
        - 100
        * solve(each, NO_WAIT, algorithm, time_limit=1).objective
        / solve(each, NO_WAIT, "h1inb").objective
        for each in nine_classes(100, count)
    ]
    return [f"`{algorithm}`", len(gains), *(f"{summary(gains):.2f}" for summary in (fmean, min, max))]


def measure(full: bool) -> str:
    small = [against_optima(jobs, 10 if full else 1) for jobs in (8, 10, 12, 15, 20, 25, 30)]
    large = [against_paper(algorithm, 10 if full else 1) for algorithm in ("auto", "ig")]
    return "\n\n".join(
        [
            "`auto` with 1 s, on the first instances of each of the paper's 27 classes:",
            table(["Jobs", "Instances", "Optimum found", "Also proved"], small),
            "The gain over H1INS at 100 jobs, with 1 s:",
            table(["Algorithm", "Instances", "Mean (%)", "Least (%)", "Greatest (%)"], large),
        ]
    )
