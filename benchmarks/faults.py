"""Kill parts of a running campaign and cut its network, at random, and compare with an undisturbed run."""

import os
import random
import subprocess
import sys
import time
from bisect import bisect
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

import polars as pl
import psutil

import shopbench
from shopbench.pipeline.execution.isolation.processes import tree

from .cluster import ExtraNode
from .hosts import Host
from .proxy import Proxy

_TIMES = ("cpu_seconds", "wall_seconds", "trace_seconds", "finished_at")
_RUN_SECONDS = 0.1
_DEAD_SECONDS = 90  # by then Ray has given a silent node up, and it gets its network back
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
            log.write(f"{{instance.id}}-{{seed}} {{time.time()}} {{os.getpid()}} {{os.environ.get('NODE')}}\\n")
    return random.Random(f"{{instance.id}} {{seed}}").sample(range(instance.jobs), instance.jobs)
"""


class Findings(NamedTuple):
    """`differing` counts rows on either side. The lists are in seconds.

    Attributes:
        redone: By fault, the finished work that it cost.
        idle: By fault, the longest that a node's core ended no run while that node and the driver were sound.
        back: By partition, from its healing until the node ended a run.
    """

    runs: int
    stored: int
    differing: int
    redone: list[float]
    idle: list[float]
    back: list[float]


class Soak:
    """A campaign on `variables`' cluster, to which it adds so many nodes. Faults of the network need `hosts`."""

    def __init__(
        self,
        folder: Path,
        variables: Mapping[str, str],
        nodes: int,
        seed: int,
        hosts: Iterator[Host] | None = None,
    ) -> None:
        self._folder, self._variables, self._draw, self._hosts = folder, variables, random.Random(seed), hosts
        self._log = folder / "log"
        self._names: dict[ExtraNode, str] = {}
        self._nodes = [self._new_node() for _ in range(nodes)]
        self._silent: dict[ExtraNode, float] = {}  # since when
        self._excused: list[tuple[str | None, float]] = []  # a node, or all, and a moment at which it was hit
        self._back: list[float] = []

    def run(self, faults: Sequence[str]) -> Findings:
        """A fault kills a "driver", "node", "relay", "worker" or "child", or is "silence", "partition" or "prefect"."""
        folder = self._folder
        (folder / "soak.toml").write_text(_CAMPAIGN.format(count=400 + 40 * len(faults)))
        (folder / "shuffle.py").write_text(_ALGORITHM.format(log=str(self._log), seconds=_RUN_SECONDS))
        self._log.touch()
        with Proxy(urlsplit(self._variables["PREFECT_API_URL"]).port) as self._prefect:
            self._start_driver()
            try:
                spans = [self._inflict(fault) for fault in faults]
                self._wait_for_a_run()
                time.sleep(2)
                log = [line.split() for line in self._log.read_text().splitlines()]
                while self._driver.poll() is None:  # a run under way may write the log again
                    self._log.unlink(missing_ok=True)
                    time.sleep(0.1)
                if self._driver.returncode:
                    raise RuntimeError(f"The driver failed:\n{(folder / 'output').read_text()}")
            finally:
                self._driver.kill()
                self._driver.wait()
                for node in self._names:
                    if node.process.returncode is None:
                        node.kill()
        self._log.unlink(missing_ok=True)
        shopbench.run(folder / "soak.toml", folder / "calm", inline=True, report=False, progress=False)
        calm, soaked = (pl.read_parquet(folder / name / "runs/**/*.parquet") for name in ("calm", "soaked"))
        one, other = (Counter(map(repr, rows.drop(_TIMES).rows())) for rows in (calm, soaked))
        differing = (one - other).total() + (other - one).total()
        starts, ends = zip(*spans, strict=True)
        costs = _redone(log, ends, soaked), self._idle(log, starts)
        return Findings(len(calm), len(soaked), differing, *costs, self._back)

    def _new_node(self) -> ExtraNode:
        name = f"node{len(self._names)}"
        node = ExtraNode({**self._variables, "NODE": name}, self._hosts and next(self._hosts))
        self._names[node] = name
        return node

    def _start_driver(self) -> None:
        program = Path(sys.executable).with_name("shopbench")
        command = [str(program), "run", "soak.toml", "--out", "soaked", "--no-report"]
        variables = {**self._variables, "PREFECT_API_URL": f"http://127.0.0.1:{self._prefect.port}/api"}
        with (self._folder / "output").open("a") as output:
            self._driver = subprocess.Popen(
                command, cwd=self._folder, env=variables, stdout=output, stderr=output
            )

    def _inflict(self, fault: str) -> tuple[float, float]:
        """At a random moment while runs are being done. Returns when the fault began and ended."""
        for node, since in self._silent.items():
            if time.time() > since + _DEAD_SECONDS:
                node.host.mend()
        node = self._draw.choice(self._nodes)
        for each in self._nodes if fault in ("silence", "partition") else [node]:
            self._wait_for_a_run(each)
        time.sleep(self._draw.uniform(0, 3 if fault == "driver" else 1))
        child, began = self._wait_for_a_run(node), time.time()
        if fault in ("driver", "node", "silence", "partition"):
            self._excused.append((None if fault == "driver" else self._names[node], began))
        match fault:
            case "driver":
                self._driver.kill()
                self._driver.wait()
                psutil.wait_procs([child], timeout=30)
                self._excused.append((None, time.time()))
                self._start_driver()
            case "node":
                node.kill()
            case "silence":
                node.host.cut()
                self._silent[node] = began
                time.sleep(15)
            case "partition":
                self._partition(node)
            case "prefect":
                self._prefect.cut()
                time.sleep(self._draw.uniform(6, 12))
                self._prefect.mend()
            case "relay":
                [relay] = [each for each in tree(node.process.pid) if _is_relay(each)]
                _kill(relay, child)
            case _:
                _kill(child.parent() if fault == "worker" else child, child)
        if fault in ("node", "silence"):
            self._nodes[self._nodes.index(node)] = self._new_node()
        return began, time.time()

    def _partition(self, node: ExtraNode) -> None:
        node.host.cut()
        time.sleep(self._draw.uniform(2, 20))
        node.host.mend()
        mended = time.time()
        self._excused.append((self._names[node], mended))
        self._wait_for_a_run(node)
        self._back.append(time.time() - mended)

    def _wait_for_a_run(self, node: ExtraNode | None = None) -> psutil.Process:
        """The child that ends the next run on that node, or on any."""
        closes = time.monotonic() + 180
        with self._log.open() as log:
            log.seek(0, os.SEEK_END)
            while self._driver.poll() is None and time.monotonic() < closes:
                time.sleep(0.02)
                for _, _, pid, name in map(str.split, log.readlines()):
                    if node is None or name == self._names[node]:
                        with suppress(psutil.NoSuchProcess):
                            return psutil.Process(int(pid))
        raise RuntimeError(f"The campaign does not go on:\n{(self._folder / 'output').read_text()}")

    def _idle(self, log: list[list[str]], starts: Sequence[float]) -> list[float]:
        """The last fault before a gap's end is to blame. A node that is cut off goes on with the work that it has."""
        idle = [0.0] * len(starts)
        for name in self._names.values():
            ends = [float(ended) for _, ended, _, node in log if node == name]
            hits = [moment for node, moment in self._excused if node in (None, name)]
            for before, after in pairwise(ends):
                if (fault := bisect(starts, after) - 1) >= 0 and not any(
                    before < hit < after for hit in hits
                ):
                    idle[fault] = max(idle[fault], after - before)
        return idle


def _is_relay(process: psutil.Process) -> bool:
    with suppress(psutil.Error):
        return "ShopbenchRelay" in " ".join(process.cmdline())
    return False


def _kill(victim: psutil.Process, child: psutil.Process) -> None:
    victim.kill()
    psutil.wait_procs([child], timeout=1)


def _redone(log: list[list[str]], ends: Sequence[float], soaked: pl.DataFrame) -> list[float]:
    """A logged run was in vain if the stored row comes from another try. The next fault to end is to blame."""
    shuffles = soaked.filter(algorithm="shuffle").select("instance_id", "seed", "finished_at")
    kept = {f"{instance}-{seed}": moment.timestamp() for instance, seed, moment in shuffles.rows()}
    redone = [0.0] * len(ends)
    for run, ended, _, _ in log:
        if abs(kept[run] - float(ended)) > 0.2:
            redone[min(bisect(ends, float(ended)), len(ends) - 1)] += _RUN_SECONDS
    return redone
