"""Recording a campaign's plan in the store, which is all that its ranking then goes by."""

import json
from dataclasses import replace
from hashlib import blake2b

import polars as pl
import pyarrow as pa

from ...analysis.wording import counted, listing
from ...storage.schema import CAMPAIGNS, LABEL_COLUMNS
from ...storage.statuses import FAILED
from ...storage.store import Store
from ..definition.design import Design
from .imported import imported_runs, store_new


def record_plan(
    store: Store, design: Design, instances: pl.DataFrame, runs: int
) -> tuple[int, list[str], int]:
    """Store the instances' labels, the start, and any results from files.

    Return the number of instances, notes on twins, and how many results from files have failed their check.
    """
    imported = [imported_runs(design, file, instances) for file in design.imported]
    entries, notes = _without_repeats(instances)
    entries = entries.select(LABEL_COLUMNS)
    # polars' hashes may change with its version, which costs no more than a second copy of the plan.
    plan_id = blake2b(entries.hash_rows().to_numpy().tobytes(), digest_size=16).hexdigest()
    if store.scan("plans").filter(plan_id=plan_id).select(pl.len()).collect().item() != entries.height:
        entry_id = pl.format("{}-{}", pl.lit(plan_id), pl.int_range(pl.len()))
        store.append("plans", entries.with_columns(entry_id=entry_id, plan_id=pl.lit(plan_id)).to_arrow())
    start = design.start(plan_id, entries.height, runs + sum(len(rows) for _, rows in imported), notes)
    start = replace(start, algorithms=[*start.algorithms, *(planned for planned, _ in imported)])
    store.append("campaigns", pa.Table.from_pylist([start.row()], CAMPAIGNS))
    for _, rows in imported:
        store_new(store, rows)
    return (
        entries.height,
        notes,
        sum(pl.DataFrame(rows.select(["status"])).filter(FAILED).height for _, rows in imported),
    )


def _without_repeats(instances: pl.DataFrame) -> tuple[pl.DataFrame, list[str]]:
    """An instance that is listed twice counts once, unless its factors or its unit differ."""
    twins = instances.filter(pl.col("key").is_duplicated())
    kinds = {text: _kind(text) for text in twins["factors"].unique()}
    kind = pl.col("factors").replace_strict(kinds, default="", return_dtype=pl.String)
    first = twins.select(pl.struct("key", "decimals", kind).is_first_distinct()).to_series()
    repeats, kept = twins.filter(~first), twins.filter(first)
    notes = []
    if renamed := repeats.join(kept, on=["key", "instance"], how="anti", maintain_order="left")[
        "instance"
    ].to_list():
        notes.append(f"Left out, for having the same numbers as an earlier instance: {listing(renamed)}.")
    if shared := kept.filter(pl.col("key").is_duplicated())["instance"].to_list():
        notes.append(
            f"{counted(len(shared), 'instance')} differ from another only in their factors or unit. They share "
            f"their runs, and each counts in the ranking: {listing(shared)}."
        )
    return instances.filter(~pl.col("place").is_in(repeats["place"].implode())), notes


def _kind(factors: str | None) -> str:
    """The size is no difference: a suite lists it among the factors, and a file does not."""
    levels = json.loads(factors or "{}")
    return json.dumps({name: levels[name] for name in sorted(levels.keys() - {"jobs", "machines"})})
