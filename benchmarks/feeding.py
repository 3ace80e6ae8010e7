"""How many cores one driver can feed: its CPU time per node and per core, and a check with real workers."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Thread
from typing import Any, NamedTuple

import numpy as np
import psutil

import shopbench

from .cluster import ExtraNode, services
from .support import sleeping, table

_WINDOW_SECONDS = 15
_REAL_NODES = 4
_WORKER_BYTES, _SPARE_BYTES = 330e6, 5e9


class Load(NamedTuple):
    nodes: int
    cpus: int  # of each node
    seconds: float  # of a run
    is_real: bool = False


_FITTED = Load(1, 1, 1), Load(12, 1, 1), Load(32, 64, 1)
_SHORT = Load(4, 16, 0.01)


def _drive(load: Load, variables: Mapping[str, str]) -> list[float]:
    """The share of a core that the driver takes, and the cores that it keeps busy."""
    command = [sys.executable, "-m", "benchmarks.feeding", json.dumps(load)]
    printed = subprocess.check_output(command, env=variables, cwd=Path(__file__).parents[1], text=True)
    return json.loads(printed.splitlines()[-1])  # after Ray's own remarks


def _drive_here(load: Load) -> list[float]:
    from shopbench.pipeline.driver import driver

    from .pretence import pretend

    figures: list[float] = []

    def watch(stage: Any, stop: Any) -> None:
        def over(seconds: float) -> list[float]:
            began = time.monotonic(), time.process_time(), stage.done
            time.sleep(seconds)
            wall, cpu, runs = np.subtract((time.monotonic(), time.process_time(), stage.done), began)
            return [cpu / wall, runs * load.seconds / wall]

        closes = time.monotonic() + 150
        while over(3)[1] < 0.9 * load.nodes * load.cpus and time.monotonic() < closes:
            pass
        figures.extend(over(_WINDOW_SECONDS))
        stop.set()

    def watched(self: driver.Driver, stage: Any) -> None:
        if isinstance(stage, driver.Execution):
            Thread(target=watch, args=[stage, self.cancelled], daemon=True).start()
        dispatch(self, stage)

    dispatch, driver.Driver._dispatch = driver.Driver._dispatch, watched
    if not load.is_real:
        pretend(load.nodes, load.cpus)
    with tempfile.TemporaryDirectory() as folder, suppress(KeyboardInterrupt):
        campaign = sleeping(Path(folder), load.seconds, instances=200, repeats=10_000)
        shopbench.run(shopbench.Campaign(**campaign), Path(folder, "store"), report=False, progress=False)
    return figures


def _pretended() -> dict[Load, list[float]]:
    with services(cpus=0) as variables, _nodes(variables, 1, 4):
        return {load: _drive(load, variables) for load in (*_FITTED, _SHORT)}


def _real() -> dict[Load, list[float]]:
    workers = int((psutil.virtual_memory().available - _SPARE_BYTES) / _WORKER_BYTES)
    load = Load(_REAL_NODES, max(workers // _REAL_NODES, 1), 1, is_real=True)
    with services(cpus=0) as variables, _nodes(variables, load.nodes, load.cpus):
        return {load: _drive(load, variables)}


@contextmanager
def _nodes(variables: Mapping[str, str], count: int, cpus: int) -> Iterator[None]:
    nodes = [ExtraNode(variables, cpus=cpus) for _ in range(count)]
    try:
        for node in nodes:
            node.wait()
        yield
    finally:
        for node in nodes:
            node.kill()


def measure(full: bool) -> str:
    return _summary(_pretended() | _real())


def _summary(found: dict[Load, list[float]]) -> str:
    *_, real = found
    terms = [(1, load.nodes, found[load][1]) for load in _FITTED]
    base, per_node, per_core = np.linalg.solve(terms, [found[load][0] for load in _FITTED])
    per_short_core = (found[_SHORT][0] - base - _SHORT.nodes * per_node) / found[_SHORT][1]
    rows = [
        (
            "real" if load.is_real else "pretended",
            f"{load.nodes} × {load.cpus}",
            f"{load.seconds:g} s",
            f"{busy:,.0f}",
            f"{share:.1%}",
        )
        for load, (share, busy) in found.items()
    ]
    estimates = [
        (
            f"{seconds:g} s",
            *(f"{round((1 - base) / (cost + per_node / size), -2):,.0f}" for size in (8, 16, 64)),
        )
        for seconds, cost in ((_SHORT.seconds, per_short_core), (1, per_core))
    ]
    predicted = base + real.nodes * per_node + found[real][1] * per_core
    header = [
        "Workers",
        "Nodes × cores",
        "Time of a run",
        "Cores kept busy",
        "The driver's share of one core",
    ]
    return (
        f"{table(header, rows)}\n\n"
        f"The first three rows give {base:.1%} of a core, and {per_node:.2%} for each node and {per_core:.4%} for "
        f"each busy core. That predicts {predicted:.1%} for the real workers. With a whole core, one driver would "
        "feed so many cores (an estimate):\n\n"
        f"{table(['Time of a run', 'Nodes of 8 cores', 'Of 16', 'Of 64'], estimates)}"
    )


if __name__ == "__main__":
    print(json.dumps(_drive_here(Load(*json.loads(sys.argv[1])))))
