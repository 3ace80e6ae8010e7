"""What the trials share."""

import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

DEPLOY = Path(__file__).parents[2] / "deploy"
_CAMPAIGN = """
problem = "makespan"
instances = {{ generator = "fernandez-viagas", jobs = 6, machines = 3, count = {count} }}
algorithms = {{ name = "gated", function = "gated.py:run" }}
"""
# Runs are slow until the file `gate` exists. Each leaves the name of its Slurm node.
_ALGORITHM = """
import os, pathlib, time

def run(instance):
    folder = pathlib.Path({folder!r})
    (folder / f"ran-on-{{os.environ.get('SLURMD_NODENAME')}}").touch()
    time.sleep(0 if (folder / "gate").exists() else 0.5)
    return range(instance.jobs)
"""


def write_campaign(folder: Path, count: int) -> None:
    (folder / "c.toml").write_text(_CAMPAIGN.format(count=count))
    (folder / "gated.py").write_text(_ALGORITHM.format(folder=str(folder)))


def call(*command: object, **options: Any) -> str:
    return subprocess.check_output([*map(str, command)], text=True, **options).strip()


def succeeds(*command: object, **options: Any) -> bool:
    return subprocess.run([*map(str, command)], capture_output=True, **options).returncode == 0


def wait_until(condition: Callable[[], Any], seconds: float = 180) -> Any:
    closes = time.monotonic() + seconds
    while not (value := condition()):
        require(time.monotonic() < closes, f"Waited in vain for {seconds} s.")
        time.sleep(1)
    return value


def require(condition: object, fault: str) -> None:
    if not condition:
        raise RuntimeError(fault)
