"""The memory and the disk that all of `ruiz-setups` takes."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from shopbench.generators.suites import find_suite

from .cluster import services
from .scale import CPUS, drive
from .support import table

CAMPAIGN = {"problem": "makespan", "instances": {"suite": "ruiz-setups"}, "algorithms": {"name": "neh"}}
_COMMANDS = (
    ("rank",),
    ("status",),
    ("verify",),
    ("show", "--instance", "SDST125_ta120"),
    ("merge", "--out", "copy"),
    ("compact",),
    ("query", "SELECT * FROM instances"),
    ("query", "SELECT sum(array_sum(setup_times)) FROM instances"),
)


def entropy_megabytes() -> float:
    """Of the setups, if each instance is coded by itself."""
    bits = sum(
        int(each["machines"])
        * int(each["jobs"])
        * (int(each["jobs"]) - 1)
        * np.log2(int(each["longest_setup"]))
        for each in find_suite("ruiz-setups").entries.values()
    )
    return float(bits) / 8e6


def _command(store: Path, name: str, *arguments: str) -> tuple[str, str]:
    program = Path(sys.executable).with_name("shopbench")
    with subprocess.Popen(
        [program, name, store, *arguments], cwd=store.parent, stdout=subprocess.DEVNULL
    ) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{name} did not end well.")
    megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    return f"`{' '.join([name, *arguments])}`", f"{megabytes:,.0f} MB"


def measure(full: bool) -> str:
    with tempfile.TemporaryDirectory() as folder:
        store = Path(folder, "store")
        with services(CPUS) as variables:
            figures = drive(CAMPAIGN, store, variables)
        size = sum(path.stat().st_size for path in store.rglob("*") if path.is_file()) / 1e6
        rows = [
            ("The driver, report included", f"{figures['megabytes']:,.0f} MB"),
            *(_command(store, *command) for command in _COMMANDS),
        ]
    return (
        f"{table(['Process', 'Peak memory'], rows)}\n\nThe store takes {size:,.0f} MB. "
        f"The entropy of the setups, instance by instance, is {entropy_megabytes():,.0f} MB."
    )
