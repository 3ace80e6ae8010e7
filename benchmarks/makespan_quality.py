"""`auto` against the best-known makespans of Taillard's instances, and beside the C++ solver EMILI."""

from statistics import fmean

from shopbench import Instance, load_suite, solve
from shopbench.generators.suites import find_suite

from .emili import ABSENT, emili_program, run_emili
from .support import table

SAMPLE = [f"ta{number:03}" for number in (51, 52, 53, 81, 82, 83, 101, 102, 111, 112)]
SECONDS = 10
# IGirms as in EMILI's README, but stopped by steps: when its timer fires, it prints a wrong value.
IGIRMS = (
    "PFSP_MS ils first csfrb5 msorlocmin 77 cstainsert maxstep {steps} "
    "rsls 1 best random locmin cstainsert pmetro 4.6512 0.9837 0.0234 321 rnds 1"
)


def run_igirms(program: str, instance: Instance, steps: int) -> tuple[int, float]:
    return run_emili(program, instance, "makespan", IGIRMS.format(steps=steps))


def steps_in(program: str, instance: Instance, seconds: float) -> int:
    """The steps that EMILI takes about this long for; one, if its construction takes longer already."""
    setup, trial = run_igirms(program, instance, 1)[1], 2 + 1_000_000 // instance.jobs**2
    if setup >= seconds:
        return 1
    return max(1, 1 + round(trial * (seconds - setup) / (run_igirms(program, instance, trial)[1] - setup)))


def measure(full: bool) -> str:
    instances = load_suite("taillard")[40:] if full else list(map(find_suite("taillard").make, SAMPLE))
    program, steps, rows = emili_program(), {}, []
    for instance in instances:
        best, size = instance.best_known["makespan"], (instance.jobs, instance.machines)
        ours = solve(instance, "makespan", time_limit=SECONDS)
        figures = [100 * (ours.objective / best - 1), ours.cpu_seconds]
        if program:
            steps[size] = steps.get(size) or steps_in(program, instance, SECONDS)
            objective, seconds = run_igirms(program, instance, steps[size])
            figures += [100 * (objective / best - 1), seconds]
        rows.append([f"{instance.name} ({size[0]}×{size[1]})", *figures])
    rows.append(["Mean", *map(fmean, list(zip(*rows, strict=True))[1:])])
    header = ["Instance", "auto (%)", "CPU (s)", "EMILI (%)", "CPU (s)"]
    cells = ([name, *(f"{x:.2f}" for x in figures), *["–"] * (4 - len(figures))] for name, *figures in rows)
    note = f"Percent above the best-known makespan; one run each, with a limit of {SECONDS} s."
    if not program:
        note += f" {ABSENT}"
    return f"{table(header, cells)}\n\n{note}"
