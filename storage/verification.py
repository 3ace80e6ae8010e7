"""Checking a store again: its files, its instances, every schedule, and every bound against every schedule."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import polars as pl

from ..problems import InputError, InvalidSolutionError, Problem, Solution, Status, check
from .rows import instance_from_row
from .schema import TABLES
from .statuses import SOLVED
from .store import Store

_OPERATIONS_AT_ONCE = 4_000_000  # of the instances held in memory, counting each as at least 100
_CHECKED = ("run_id", "problem", "instance", "instance_id", "algorithm", "status", "objective", "bound")


@dataclass
class Verification:
    """`faults` holds a sentence for each thing that is wrong; `unchecked` counts runs by unknown problem."""

    files: int = 0
    schedules: int = 0
    faults: list[str] = field(default_factory=list)
    unchecked: dict[str, int] = field(default_factory=dict)


def verify(store: Store, problems: Mapping[str, Problem]) -> Verification:
    """A damaged file is named and left out, and the rest is still checked."""
    found = Verification()
    snapshots = {
        table: store.snapshot(table, lambda error: found.faults.append(str(error))) for table in TABLES
    }
    found.files = sum(len(snapshot.parts) for snapshot in snapshots.values())
    runs, instances = snapshots["runs"].frame, snapshots["instances"].frame

    orphans = runs.select("instance_id", "instance").join(
        instances.select("instance_id"), on="instance_id", how="anti"
    )
    for (name,) in orphans.select("instance").unique().sort("instance").collect().rows():
        found.faults.append(f"There are runs on {name}, but the store lacks that instance.")
    load = (pl.col("jobs").cast(pl.Int64) * pl.col("machines")).clip(100).cum_sum()
    groups = instances.select("instance_id", group=load // _OPERATIONS_AT_ONCE).collect()
    for group in groups.partition_by("group"):
        wanted = pl.col("instance_id").is_in(group["instance_id"].implode())
        _check_schedules(instances.filter(wanted), runs.filter(wanted & SOLVED), problems, found)

    maximising = snapshots["campaigns"].frame.filter("maximise").select("problem").collect()["problem"]
    found.faults += _contradictions(
        runs, {*maximising, *(name for name in problems if problems[name].maximise)}
    )
    return found


def _check_schedules(
    instances: pl.LazyFrame, runs: pl.LazyFrame, problems: Mapping[str, Problem], found: Verification
) -> None:
    sound = {}
    for row in instances.collect().iter_rows(named=True):
        try:
            instance = instance_from_row(row)
        except (ValueError, TypeError) as error:
            found.faults.append(f"Instance {row['instance']} cannot be read. {error}")
            continue
        if instance.id == row["instance_id"]:
            sound[instance.id] = instance
        else:
            found.faults.append(f"The numbers of instance {row['instance']} do not match its id.")
    for batch in runs.select(*_CHECKED, "sequence", "completions").collect_batches(chunk_size=20_000):
        for run in batch.iter_rows(named=True):
            if (problem := problems.get(run["problem"])) is None:
                found.unchecked[run["problem"]] = found.unchecked.get(run["problem"], 0) + 1
            elif run["instance_id"] in sound:
                found.schedules += 1
                try:
                    problem.require(instance := sound[run["instance_id"]])
                    check(problem, instance, _solution(run))
                except (InvalidSolutionError, InputError) as error:
                    found.faults.append(
                        f"Run {run['run_id']} ({run['algorithm']} on {run['instance']}): {error}"
                    )


def _solution(run: dict[str, Any]) -> Solution:
    if run["objective"] is None:
        raise InvalidSolutionError("It has no objective.")
    if run["status"] == Status.OPTIMAL and run["bound"] != run["objective"]:
        raise InvalidSolutionError(
            f"It is stored as optimal at {run['objective']}, with the bound {run['bound']}."
        )
    return Solution(run["sequence"], run["objective"], run["bound"], run["completions"])


def _contradictions(runs: pl.LazyFrame, maximising: set[str]) -> list[str]:
    sense = pl.when(pl.col("problem").is_in(list(maximising))).then(-1).otherwise(1)
    solved = runs.filter(SOLVED).select(
        *_CHECKED, cost=sense * pl.col("objective"), floor=sense * pl.col("bound")
    )
    best = solved.group_by("problem", "instance_id").agg(least=pl.col("cost").min())
    beaten = solved.join(best, on=["problem", "instance_id"]).filter(pl.col("floor") > pl.col("least"))
    return [
        f"Run {run['run_id']} ({run['algorithm']} on {run['instance']}) claims the bound {run['bound']}, "
        f"but another run's schedule has the objective {run['beaten_by']}."
        for run in beaten.with_columns(beaten_by=sense * pl.col("least")).sort("run_id").collect().to_dicts()
    ]
