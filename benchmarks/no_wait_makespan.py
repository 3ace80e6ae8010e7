"""`auto` and `bnb` on the no-wait makespan of Taillard's instances, from scratch."""

from statistics import fmean

from shopbench import Instance, Result, load_suite, solve

from .support import table

PROBLEM = "no-wait-makespan"
SEARCH_SECONDS, PROOF_SECONDS = 10, 60


def measure(full: bool) -> str:
    instances, rows, gaps = load_suite("taillard")[:: 1 if full else 10], [], []
    for instance in instances:
        listed = instance.best_known[PROBLEM]
        found = solve(instance, PROBLEM, time_limit=SEARCH_SECONDS)
        proof = solve(instance, PROBLEM, "bnb", time_limit=PROOF_SECONDS)
        gaps.append(100 * (found.objective / listed - 1))
        size, seconds = (
            f"{instance.jobs}×{instance.machines}",
            [_proof(instance, each) for each in (found, proof)],
        )
        rows.append([instance.name, size, listed, found.objective, f"{gaps[-1]:.3f}", *seconds])
    rows.append(["Mean", "", "", "", f"{fmean(gaps):.3f}", "", ""])
    header = ["Instance", "Size", "Listed", "`auto`", "Above (%)", "`auto`'s proof (s)", "`bnb`'s proof (s)"]
    return (
        f"{table(header, rows)}\n\nOn one core. `auto` has {SEARCH_SECONDS} s, and `bnb` {PROOF_SECONDS} s."
    )


def _proof(instance: Instance, result: Result) -> str:
    if result.bound > instance.best_known[PROBLEM]:
        raise RuntimeError(f"{instance.name}: a bound of {result.bound} is above the listed value.")
    return f"{result.cpu_seconds:.3f}" if result.status == "optimal" else f"open, bound {result.bound}"
