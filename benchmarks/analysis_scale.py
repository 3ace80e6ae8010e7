"""`rank` and `report` on a million and on ten million runs: time, peak memory and the page's size."""

import json
import os
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from datetime import UTC, datetime
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import polars as pl
import pyarrow as pa

from benchmarks.support import table
from shopbench.storage.schema import TABLES
from shopbench.storage.store import Store

ALGORITHMS, JOBS, INSTANCES_PER_FILE = 20, 20, 5000


def append(store: Store, name: str, frame: pl.DataFrame) -> None:
    schema, given = TABLES[name][0], frame.to_arrow()
    columns = [given[field.name] if field.name in frame else pa.nulls(len(frame)) for field in schema]
    store.append(name, pa.table(columns, schema.names).cast(schema))


def random_ids(draw: np.random.Generator, count: int) -> pl.Series:
    buffers = [None, pa.py_buffer(draw.bytes(16 * count))]
    return pl.Series(pa.Array.from_buffers(pa.binary(16), count, buffers)).bin.encode("hex")


def fill_store(folder: Path, runs: int) -> None:
    """Made-up runs of 20 settings on 36 classes of instances, each with a sequence and a trace."""
    store, draw, count = Store.create(folder), np.random.default_rng(1), runs // ALGORITHMS
    planned = [
        {
            "label": f"search[k={k}]",
            "algorithm_id": key,
            "name": "search",
            "version": "1",
            "parameters": {"k": k},
        }
        for k, key in enumerate(random_ids(draw, ALGORITHMS))
    ]
    campaign = {
        "campaign_id": "scale",
        "name": "scale",
        "problem": "tardiness",
        "maximise": False,
        "definition": "{}",
        "plan_id": "scale",
    }
    campaign |= {"algorithms": json.dumps(planned), "planned_instances": count, "planned_runs": runs}
    append(store, "campaigns", pl.DataFrame([campaign | {"started_at": datetime.now(UTC)}]))
    algorithms = pl.DataFrame(planned).select(
        "algorithm_id",
        algorithm="label",
        algorithm_name="name",
        algorithm_version="version",
        parameters=pl.col("parameters").struct.json_encode(),
        k=pl.col("parameters").struct.field("k"),
    )
    size, index = INSTANCES_PER_FILE * ALGORITHMS, pl.col("index")
    sequences = pl.Series(
        draw.permuted(np.tile(np.arange(JOBS, dtype=np.int32), (size, 1)), axis=1)
    ).arr.to_list()
    for first in range(0, count, INSTANCES_PER_FILE):
        instances = pl.DataFrame({"index": range(first, first + INSTANCES_PER_FILE)}).select(
            instance_id=random_ids(draw, INSTANCES_PER_FILE),
            instance=pl.format("made_{}", index),
            source=pl.lit("made"),
            jobs=10 + index % 4 * 5,
            machines=5 + index % 3 * 5,
            factors=pl.format('{{"tardiness_factor": 0.{}}}', 2 + index // 12 % 3 * 2),
            best_known=pl.lit("{}"),
        )
        append(store, "instances", instances)
        append(store, "plans", instances.with_columns(entry_id="instance_id", plan_id=pl.lit("scale")))
        rows = instances.join(algorithms, how="cross").with_columns(
            objective=(10_000 + 40 * pl.col("k") + pl.lit(draw.integers(0, 1500, size))),
            cpu_seconds=pl.lit(draw.uniform(0.5, 1.5, size)) / (1 + pl.col("k")),
        )
        objective, seconds = pl.col("objective"), pl.col("cpu_seconds")
        rows = rows.with_columns(
            run_id=random_ids(draw, size),
            problem=pl.lit("tardiness"),
            campaign_id=pl.lit("scale"),
            environment_id=pl.lit("made"),
            status=pl.lit("feasible"),
            cpus=1,
            seed=0,
            sequence=sequences,
            wall_seconds=seconds,
            trace_seconds=pl.concat_list(seconds / 100, seconds / 2),
            trace_objectives=pl.concat_list(objective + 900, objective),
            finished_at=datetime.now(UTC),
        )
        append(store, "runs", rows)
    store.settle()


def cost_of(*arguments: object) -> tuple[float, float]:
    """A command's seconds from start to exit, and its peak resident memory in MB."""
    started = time.perf_counter()
    child = subprocess.Popen(
        [Path(sys.executable).with_name("shopbench"), *map(str, arguments)], stdout=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise RuntimeError(f"shopbench {arguments[0]} failed.")
    return time.perf_counter() - started, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def time_commands(stores: dict[int, Path]) -> str:
    """`stores` are by their number of runs."""
    os.sync()
    rows = []
    for runs, folder in stores.items():
        row = [f"{runs:,}"]
        for command in ("rank", "report"):
            seconds, memory = cost_of(command, folder)
            row += [f"{seconds:.1f} s", f"{memory:,.0f} MB"]
        rows.append([*row, f"{(folder / 'report.html').stat().st_size / 1e6:.1f} MB"])
    header = ["Runs", "`rank`", "Its peak memory", "`report`", "Its peak memory", "report.html"]
    sample = f"One call each, on {ALGORITHMS} algorithms with one made-up run per instance."
    return f"{table(header, rows)}\n\n{sample}"


def measure(full: bool) -> str:
    with TemporaryDirectory() as folder:
        stores = {runs: Path(folder, str(runs)) for runs in (1_000_000, 10_000_000)}
        # In a process of its own, because a child's peak memory starts from its parent's.
        with ProcessPoolExecutor(1, get_context("spawn")) as filler:
            list(filler.map(fill_store, stores.values(), stores))
        return time_commands(stores)
