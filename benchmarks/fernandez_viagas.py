"""The whole fernandez-viagas campaign as a user runs it, beside Tables 2 to 4 of the paper."""

import subprocess
import sys
import time
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

import polars as pl

import shopbench

from .papers import stored_beside_paper
from .quality import pick
from .support import table


def loss_as_printed(name: str, instance: shopbench.Instance) -> float:
    printed, ours = (
        shopbench.solve(instance, "earliness-tardiness", name, as_printed=reading).objective
        for reading in (True, False)
    )
    return 100 * (printed / ours - 1)


def measure(full: bool) -> str:
    with TemporaryDirectory() as store:
        command = [Path(sys.executable).with_name("shopbench"), "run", "fernandez-viagas", "--out", store]
        started = time.perf_counter()
        subprocess.run([*command, "--cpus", "2"], check=True, stdout=subprocess.DEVNULL)
        seconds = time.perf_counter() - started
        runs = shopbench.scan(store).select("algorithm", "jobs", "machines", "cpu_seconds").collect()
        tables = stored_beside_paper(store)
    largest = runs.filter(pl.col("algorithm") == "ach4", jobs=350, machines=50)["cpu_seconds"]
    rows = [
        [f"Wall time of {len(runs):,} runs, start-up and report included", f"{seconds:.0f} s"],
        ["CPU time in the algorithms", f"{runs['cpu_seconds'].sum():.0f} s"],
        [f"`ach4` at 350×50, mean of {len(largest)} (paper: 96.8 s)", f"{largest.mean():.2f} s"],
    ]
    instances = pick("vallada", **{} if full else {"replicate": [1]})
    ach2, ach3 = (fmean(loss_as_printed(name, each) for each in instances) for name in ("ach2", "ach3"))
    return (
        f"{table(['Figure', 'Measured'], rows)}\n\n{tables}\n\nWith `as_printed = true`, on {len(instances)} of the "
        f"instances, `ach2` is {ach2:.1f}% worse than above and `ach3` {ach3:.1f}%."
    )
