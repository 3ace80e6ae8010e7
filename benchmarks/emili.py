"""Running the C++ solver EMILI, whose program the environment variable EMILI names."""

import os
import re
import resource
import subprocess
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from shopbench import Instance, solve

ABSENT = "EMILI was not run: set the environment variable EMILI to the path of its program."


def emili_program() -> str | None:
    return os.environ.get("EMILI")


@cache
def run_emili(program: str, instance: Instance, problem: str, arguments: str) -> tuple[int, float]:
    """The checked objective of its sequence, and its CPU seconds."""
    rows = instance.processing_times.tolist()
    lines = [f"{instance.jobs} {instance.machines}"]
    lines += [" ".join(f"{machine} {time}" for machine, time in enumerate(row)) for row in rows]
    with TemporaryDirectory() as folder:
        path = Path(folder, "instance.txt")
        path.write_text("\n".join([*lines, "Reldue", *["-1 0 -1 1"] * instance.jobs, ""]))
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        output = subprocess.run(
            [program, path, *arguments.split()], capture_output=True, text=True, check=True
        ).stdout
        seconds = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before
    sequence = [int(job) - 1 for job in re.findall(r"\d+", output.rpartition("Found solution:")[2])]
    return solve(instance, problem, lambda _: sequence).objective, seconds
