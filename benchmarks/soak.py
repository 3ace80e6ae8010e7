"""SIGKILL a campaign's driver, nodes, workers and children at random, and compare with an undisturbed run."""

import random
import subprocess
import sys
import tempfile
import time
from bisect import bisect
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import polars as pl
import psutil

import shopbench
from shopbench.pipeline.execution.isolation.processes import tree

from .cluster import ExtraNode, services
from .support import table

_TIMES = ("cpu_seconds", "wall_seconds", "trace_seconds", "finished_at")
_RUN_SECONDS = 0.025
_CAMPAIGN = """
problem = "earliness-tardiness"
repeats = 2
instances = {{ generator = "fernandez-viagas", jobs = [6, 12], machines = 3, count = {count} }}
algorithms = [{{ name = "edd" }}, {{ name = "shuffle", function = "shuffle.py:shuffle" }}]
"""
# While the log exists a run takes time, and notes its end there. Afterwards the rest goes quickly.
_ALGORITHM = """
import os, random, time

def shuffle(instance, seed):
    if os.path.exists({log!r}):
        time.sleep({seconds})
        with open({log!r}, "a") as log:
            log.write(f"{{instance.id}}-{{seed}} {{time.time()}} {{os.getpid()}}\\n")
    return random.Random(f"{{instance.id}} {{seed}}").sample(range(instance.jobs), instance.jobs)
"""


class Findings(NamedTuple):
    """`redone` is the seconds of finished work that each kill cost. `differing` counts rows on either side."""

    runs: int
    stored: int
    differing: int
    redone: list[float]


class Soak:
    """A campaign on `variables`' cluster, to which it adds so many nodes."""

    def __init__(self, folder: Path, variables: Mapping[str, str], nodes: int, seed: int) -> None:
        self._folder, self._variables, self._draw = folder, variables, random.Random(seed)
        self._log = folder / "log"
        self._nodes = [ExtraNode(variables) for _ in range(nodes)]

    def run(self, victims: Sequence[str]) -> Findings:
        """Each victim is "driver", "node", "worker" or "child"."""
        folder = self._folder
        (folder / "soak.toml").write_text(_CAMPAIGN.format(count=150 * len(victims)))
        (folder / "shuffle.py").write_text(_ALGORITHM.format(log=str(self._log), seconds=_RUN_SECONDS))
        self._log.touch()
        self._start_driver()
        try:
            moments = [self._kill(victim) for victim in victims]
            self._wait_for_a_run()
            time.sleep(2)
            (folder / "soak.log").write_text(self._log.read_text())
            while self._driver.poll() is None:  # a run under way may write the log again
                self._log.unlink(missing_ok=True)
                time.sleep(0.1)
            if self._driver.returncode:
                raise RuntimeError(f"The driver failed:\n{(folder / 'output').read_text()}")
        finally:
            self._driver.kill()
            self._driver.wait()
            for node in self._nodes:
                node.kill()
        self._log.unlink(missing_ok=True)
        shopbench.run(folder / "soak.toml", folder / "calm", inline=True, report=False, progress=False)
        calm, soaked = (pl.read_parquet(folder / name / "runs/**/*.parquet") for name in ("calm", "soaked"))
        one, other = (Counter(map(repr, rows.drop(_TIMES).rows())) for rows in (calm, soaked))
        differing = (one - other).total() + (other - one).total()
        return Findings(len(calm), len(soaked), differing, self._redone(moments, soaked))

    def _start_driver(self) -> None:
        program = Path(sys.executable).with_name("shopbench")
        command = [str(program), "run", "soak.toml", "--out", "soaked", "--no-report"]
        with (self._folder / "output").open("a") as output:
            self._driver = subprocess.Popen(
                command, cwd=self._folder, env=self._variables, stdout=output, stderr=output
            )

    def _kill(self, victim: str) -> float:
        """At a random moment while runs are being done."""
        self._wait_for_a_run()
        time.sleep(self._draw.uniform(0, 3 if victim == "driver" else 1))
        child = self._wait_for_a_run()
        if victim == "driver":
            self._driver.kill()
            self._driver.wait()
            psutil.wait_procs([child], timeout=30)
            self._start_driver()
        elif victim == "node":
            while not (homes := [node for node in self._nodes if child in tree(node.process.pid)]):
                child = self._wait_for_a_run()
            homes[0].kill()
            self._nodes[self._nodes.index(homes[0])] = ExtraNode(self._variables)
        else:
            (child.parent() if victim == "worker" else child).kill()
            psutil.wait_procs([child], timeout=0.2)
        return time.time()

    def _wait_for_a_run(self) -> psutil.Process:
        """The child that ends the next run, which descends from this process."""
        size, closes = self._log.stat().st_size, time.monotonic() + 180
        while self._driver.poll() is None and time.monotonic() < closes:
            time.sleep(0.02)
            if self._log.stat().st_size > size:
                pid, size = int(self._log.read_text().split()[-1]), self._log.stat().st_size
                if ours := [each for each in psutil.Process().children(recursive=True) if each.pid == pid]:
                    return ours[0]
        raise RuntimeError(f"The campaign does not go on:\n{(self._folder / 'output').read_text()}")

    def _redone(self, moments: list[float], soaked: pl.DataFrame) -> list[float]:
        """A logged run was lost if the stored row comes from a later try. The next kill is to blame."""
        shuffles = soaked.filter(algorithm="shuffle").select("instance_id", "seed", "finished_at")
        kept = {f"{instance}-{seed}": moment.timestamp() for instance, seed, moment in shuffles.rows()}
        redone = [0.0] * len(moments)
        for line in (self._folder / "soak.log").read_text().splitlines():
            run, ended, _ = line.split()
            if kept.get(run, 0) > float(ended) + 0.2:
                redone[min(bisect(moments, float(ended)), len(moments) - 1)] += _RUN_SECONDS
        return redone


def measure(full: bool) -> str:
    victims = (["driver"] * 6 + ["node"] * 4 + ["worker"] * 12 + ["child"] * 10) * (5 if full else 1)
    random.Random(0).shuffle(victims)
    with tempfile.TemporaryDirectory() as folder, services(cpus=0) as variables:
        findings = Soak(Path(folder), variables, nodes=2, seed=0).run(victims)
    by_victim: dict[str, list[float]] = {}
    for victim, seconds in sorted(zip(victims, findings.redone, strict=True)):
        by_victim.setdefault(victim, []).append(seconds)
    rows = [(victim, len(each), f"{max(each):.2f} s") for victim, each in by_victim.items()]
    return (
        f"{table(['Killed', 'Kills', 'Most finished work redone after one kill'], rows)}\n\n"
        f"After these {len(victims)} kills on two nodes of one CPU, the store's files hold {findings.stored:,} "
        f"rows and an undisturbed campaign's hold {findings.runs:,}. Rows that differ in any column but the "
        f"times: {findings.differing}."
    )
