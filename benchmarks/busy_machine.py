"""Whether every kind of algorithm gets its CPU time while other processes compete for the cores."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import polars as pl

import shopbench

from .support import table

SECONDS = 1.0
CORES = 2

FUNCTIONS = """
import time
import numba
import numpy as np

def plain(instance, deadline):
    while time.monotonic() < deadline:
        pass
    return np.arange(instance.jobs)

compiled = numba.njit(plain)
"""
PROGRAM = "print(*range(int(input().split()[0])), flush=True)\nwhile True: pass"

ALGORITHMS: list[dict[str, Any]] = [
    *({"name": name} for name in ("ig", "auto", "cp-sat", "mip")),
    {"name": "python-function", "function": "functions.py:plain"},
    {"name": "numba-function", "function": "functions.py:compiled"},
    {"name": "command", "command": [sys.executable, "program.py"]},
]


@contextmanager
def crowded_cores() -> Iterator[None]:
    """Confine this process and all that it starts to a few cores, with a busy process for each."""
    usual = os.sched_getaffinity(0)
    with ExitStack() as stack:
        os.sched_setaffinity(0, sorted(usual)[:CORES])
        stack.callback(os.sched_setaffinity, 0, usual)
        for _ in range(CORES):
            busy = subprocess.Popen([sys.executable, "-c", "while True: pass"], start_new_session=True)
            stack.callback(stack.enter_context(busy).kill)
        yield


def measure(full: bool) -> str:
    count = 20 if full else 3
    with TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "functions.py").write_text(FUNCTIONS)
        (folder / "program.py").write_text(PROGRAM)
        keys: dict[str, Any] = {
            "instances": {"generator": "fernandez-viagas", "jobs": 50, "machines": 10, "count": count},
            "algorithms": [each | {"time_limit": SECONDS} for each in ALGORITHMS],
        }
        campaign = shopbench.Campaign(problem="flowtime", clock="cpu", folder=folder, **keys)
        with crowded_cores():
            shopbench.run(campaign, folder / "store", cpus=CORES, report=False)
        runs = pl.read_parquet(folder / "store/runs/**/*.parquet")
    rows = []
    for algorithm in ALGORITHMS:
        own = runs.filter(algorithm=algorithm["name"])
        shares = (own["cpu_seconds"] / SECONDS).to_numpy()
        wall = (own["wall_seconds"] / SECONDS).to_numpy().mean()
        failed = len(own.filter(~pl.col("status").is_in(["feasible", "optimal"])))
        rows.append([algorithm["name"], f"{shares.min():.1%}", f"{shares.max():.1%}", f"{wall:.0%}", failed])
    header = ["Share of the limit", "Least CPU time", "Most CPU time", "Mean wall time", "Failed or killed"]
    return f"{table(header, rows)}\n\nFlow time on {count} instances of 50×10, with a limit of {SECONDS:g} s."
