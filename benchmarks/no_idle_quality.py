"""`auto` beside the C++ solver EMILI on the no-idle makespan, in one run."""

from statistics import fmean

from shopbench import solve
from shopbench.generators.suites import find_suite

from .emili import ABSENT, emili_program, run_emili
from .support import table

PROBLEM = "no-idle-makespan"
SAMPLE = 41, 51, 81, 91, 101
SECONDS = 10
# The configuration that EMILI's authors list for this problem. It looks at the time between two of its outer steps.
SEARCH = (
    "NIPFSP_MS ils ils first nrz2 locmin ntainsert maxstep 150 niig 8 pmetro 3.8648 0.6922 0.014 137 "
    "time {seconds} igls 5 first random locmin ntainsert pmetro 3.5859 0.0764 0.076 336 rnds 1"
)


def measure(full: bool) -> str:
    program, rows, gaps = emili_program(), [], []
    for number in range(41, 111) if full else SAMPLE:
        instance = find_suite("taillard").make(f"ta{number:03}")
        ours, theirs = solve(instance, PROBLEM, time_limit=SECONDS), ["–"] * 3
        if program:
            objective, seconds = run_emili(program, instance, PROBLEM, SEARCH.format(seconds=SECONDS))
            gaps.append(100 * (ours.objective / objective - 1))
            theirs = [objective, f"{seconds:.1f}", f"{gaps[-1]:+.2f}"]
        size = f"{instance.jobs}×{instance.machines}"
        rows.append([f"{instance.name} ({size})", ours.objective, f"{ours.cpu_seconds:.1f}", *theirs])
    if gaps:
        rows.append(["Mean", *[""] * 4, f"{fmean(gaps):+.2f}"])
    header = ["Instance", "auto", "CPU (s)", "EMILI", "CPU (s)", "auto above EMILI (%)"]
    note = f"Checked makespans; one run each, with a limit of {SECONDS} s."
    return f"{table(header, rows)}\n\n{note}{'' if program else f' {ABSENT}'}"
