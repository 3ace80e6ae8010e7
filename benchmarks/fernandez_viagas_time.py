"""The whole fernandez-viagas campaign, as a user runs it."""

import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

import shopbench

from .support import table


def measure(full: bool) -> str:
    with TemporaryDirectory() as store:
        command = [Path(sys.executable).with_name("shopbench"), "run", "fernandez-viagas", "--out", store]
        started = time.perf_counter()
        subprocess.run([*command, "--cpus", "2"], check=True, stdout=subprocess.DEVNULL)
        seconds = time.perf_counter() - started
        runs = shopbench.scan(store).select("algorithm", "jobs", "machines", "cpu_seconds").collect()
    largest = runs.filter(pl.col("algorithm") == "ach4", jobs=350, machines=50)["cpu_seconds"]
    rows = [
        [f"Wall time of {len(runs):,} runs, start-up and report included", f"{seconds:.0f} s"],
        ["CPU time in the algorithms", f"{runs['cpu_seconds'].sum():.0f} s"],
        [f"`ach4` at 350×50, mean of {len(largest)} (paper: 96.8 s)", f"{largest.mean():.2f} s"],
    ]
    return table(["Figure", "Measured"], rows)
