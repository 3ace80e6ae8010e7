"""How much sooner `bnb` proves an optimum on two cores than on one."""

from shopbench import solve
from shopbench.generators.suites import find_suite

from .support import table

SAMPLE = ["ta022"]
OTHERS = ["ta017", "ta028", "ta029", "ta030"]
SECONDS = 600


def measure(full: bool) -> str:
    rows = []
    for name in SAMPLE + OTHERS * full:
        instance = find_suite("taillard").make(name)
        one, two = (solve(instance, "makespan", "bnb", time_limit=SECONDS, cpus=cpus) for cpus in (1, 2))
        if {one.bound, one.objective, two.bound, two.objective} != {instance.best_known["makespan"]}:
            raise RuntimeError(f"{name}: the known optimum was not proved in {SECONDS} s.")
        seconds = [f"{each.wall_seconds:.1f}" for each in (one, two)]
        rows.append(
            [
                name,
                f"{instance.jobs}×{instance.machines}",
                *seconds,
                f"{one.wall_seconds / two.wall_seconds:.2f}",
            ]
        )
    return table(["Instance", "Size", "One core (s)", "Two cores (s)", "Times as fast"], rows)
