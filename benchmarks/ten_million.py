"""The driver's memory at ten million runs. Unless `full`, most of them are copies put into the store first."""

import tempfile
from pathlib import Path

import polars as pl

import shopbench
from shopbench.pipeline.definition.design import resolve
from shopbench.storage.schema import RUNS
from shopbench.storage.store import Store

from .cluster import services
from .scale import CPUS, drive, tiny
from .support import table

INSTANCES, VARIANTS = 50_000, 200


def prefill(store: Path) -> None:
    """One variant's real runs, stored again under every variant but the last."""
    shopbench.run(shopbench.Campaign(**tiny(INSTANCES, 1)), store, inline=True, report=False, progress=False)
    runs = shopbench.scan(store).select(RUNS.names).collect()
    for variant in resolve(shopbench.Campaign(**tiny(INSTANCES, VARIANTS))).variants[1:-1]:
        copies = runs.with_columns(
            run_id=pl.col("run_id").str.head(16) + variant.id[:16],
            algorithm=pl.lit(variant.label),
            algorithm_id=pl.lit(variant.id),
            parameters=pl.lit(variant.parameters),
        )
        Store.open(store).append("runs", copies.to_arrow().cast(RUNS))


def measure(full: bool) -> str:
    with tempfile.TemporaryDirectory() as folder:
        store = Path(folder, "store")
        if not full:
            prefill(store)
        with services(CPUS) as variables:
            figures = drive(tiny(INSTANCES, VARIANTS), store, variables)
    rows = [
        ("Until all runs are stored", f"{figures['stored_megabytes']:,.0f} MB"),
        ("Ranking and report included", f"{figures['megabytes']:,.0f} MB"),
    ]
    header = [f"{INSTANCES * VARIANTS:,} runs", "The driver's peak memory"]
    return (
        f"{table(header, rows)}\n\nThe campaign is {VARIANTS} settings of `ach1` on {INSTANCES:,} instances. "
        f"The driver planned and ranked all of it, and did the {figures['runs']:,} runs that the store lacked."
    )
