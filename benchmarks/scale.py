"""The pipeline's own cost: throughput, use of the cores, the driver's memory and time, and resuming."""

import json
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import polars as pl

import shopbench

from .cluster import services
from .support import table

CPUS = 2
_VARIANTS = 20


def tiny(instances: int, variants: int = _VARIANTS) -> dict[str, Any]:
    """ACH1 takes microseconds on these."""
    return {
        "problem": "earliness-tardiness",
        "instances": {"generator": "fernandez-viagas", "jobs": 8, "machines": 3, "count": instances},
        "algorithms": {"name": "ach1", "parameters": {"c": list(range(variants))}},
    }


def drive(campaign: dict[str, Any], store: Path | str, variables: Mapping[str, str], **options: Any) -> Any:
    """The figures of `shopbench.run` in a process of its own."""
    command = [sys.executable, "-m", __name__, json.dumps([campaign, str(store), options])]
    return json.loads(subprocess.check_output(command, env=variables, cwd=Path(__file__).parents[1]))


def _drive_here(campaign: dict[str, Any], store: str, options: dict[str, Any]) -> dict[str, float]:
    from shopbench.pipeline.driver.driver import Driver
    from shopbench.pipeline.execution.on_ray.ray_pool import RayPool
    from shopbench.pipeline.planning import queues

    figures = {"batches": 0.0}
    if options.pop("one_run_a_batch", False):
        queues._BATCH_SECONDS = queues._SHORTEST_BATCH_SECONDS = 0
    submit, execute = RayPool.submit, Driver.execute

    def counted(*arguments: Any) -> None:
        figures["batches"] += 1
        submit(*arguments)

    def timed(self: Driver) -> None:
        figures["batches"], began = 0, time.process_time()
        execute(self)
        figures["driver_seconds"], figures["stored_megabytes"] = (
            time.process_time() - began,
            _peak_megabytes(),
        )

    RayPool.submit, Driver.execute = counted, timed
    outcome = shopbench.run(shopbench.Campaign(**campaign), store, progress=False, **options)
    if outcome.failed or not outcome.comparison or (options.get("report", True) and not outcome.report):
        raise RuntimeError("The campaign did not end well.")
    ended = {"all_seconds": time.time() - _started(outcome.store), "megabytes": _peak_megabytes()}
    return figures | ended | {"runs": outcome.executed, "seconds": outcome.seconds}


def _started(store: str) -> float:
    from shopbench.storage.store import Store

    return Store.open(store).scan("campaigns").select(pl.col("started_at").max()).collect().item().timestamp()


def _peak_megabytes() -> float:
    return (
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    )


def busy_share(store: Path | str, clock: str = "cpu_seconds") -> float:
    """The algorithms' time over all the cores' time, from the moment at which each has ended a run."""
    runs = shopbench.scan(store).select("finished_at", clock).collect().sort("finished_at")[100:]
    span = (runs["finished_at"][-1] - runs["finished_at"][0]).total_seconds()
    return float(runs[clock][1:].sum() / (CPUS * span))


def measure(full: bool) -> str:
    ten_ms = tiny(4000 if full else 1000) | {"repeats": 6, "algorithms": {"name": "ig", "time_limit": 0.01}}
    with tempfile.TemporaryDirectory() as name, services(CPUS) as variables:
        folder = Path(name)
        shopbench.run(
            shopbench.Campaign(**tiny(1)), folder / "warm", inline=True, report=False, progress=False
        )
        million = drive(tiny(50_000), folder / "million", variables)
        resumed = drive(tiny(50_000), folder / "million", variables, report=False)
        single = drive(tiny(50), folder / "single", variables, report=False, one_run_a_batch=True)
        drive(ten_ms, folder / "ten-ms", variables, report=False)
        share = busy_share(folder / "ten-ms")
    per_batch = single["driver_seconds"] / single["batches"]
    per_run = (million["driver_seconds"] - million["batches"] * per_batch) / million["runs"]
    rows = [
        (f"{million['runs']:,} tiny runs: made, checked and stored", f"{million['seconds']:.0f} s"),
        ("Runs a second", f"{million['runs'] / million['seconds']:,.0f}"),
        ("The driver's peak memory until all are stored", f"{million['stored_megabytes']:,.0f} MB"),
        ("The same, ranking and report included", f"{million['megabytes']:,.0f} MB"),
        ("Resuming that finished campaign, start-up left out", f"{resumed['seconds']:.1f} s"),
        ("The same, ranking included", f"{resumed['seconds'] + resumed['all_seconds']:.1f} s"),
        ("The cores' time in algorithms, with runs of 10 ms", f"{share:.1%}"),
        ("The driver's CPU time per batch", f"{per_batch * 1e3:.1f} ms"),
        ("The driver's CPU time per run, beyond that", f"{per_run * 1e6:.1f} µs"),
    ]
    return (
        f"{table([f'On {CPUS} cores', 'Measured'], rows)}\n\n"
        f"The tiny runs are {_VARIANTS} settings of `ach1` on 50,000 instances of 8 × 3. The runs of 10 ms are "
        f"{6 * ten_ms['instances']['count']:,} of `ig`, counted from the hundredth. The cost per batch comes from "
        f"{single['batches']:,.0f} batches of one run."
    )


if __name__ == "__main__":
    print(json.dumps(_drive_here(*json.loads(sys.argv[1]))))
