"""A study's runs as instances × algorithms matrices, with the seeds averaged."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ...problems import PROBLEMS, InputError, Status, unknown_name
from ...storage.statuses import FAILED, SOLVED
from .instances import cost, factor_table, load_instances
from .study import Study

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

_NO_SCHEDULE = np.iinfo(np.int64).max


@dataclass(frozen=True)
class Cells:
    """Matrices with a row per instance and a column per algorithm. Means are NaN where no run has a schedule.

    Attributes:
        runs, failed: How many runs there are, and how many of them went wrong.
        cost: The mean objective, negated if the problem maximises.
        seconds: The mean CPU time.
        best: The share of runs that equal the best run of any listed algorithm.
        optimal: The share of runs that reach the proven optimum; also NaN where there is no proof.
        proved: The share of runs that prove it themselves.
    """

    runs: NDArray[np.int32]
    failed: NDArray[np.int32]
    cost: Floats
    seconds: Floats
    best: NDArray[np.float32]
    optimal: NDArray[np.float32]
    proved: NDArray[np.float32]

    def matrices(self) -> dict[str, NDArray[Any]]:
        return {field.name: getattr(self, field.name) for field in fields(self)}


@dataclass(frozen=True)
class Results:
    """Everything that a ranking is computed from.

    Attributes:
        labels: The algorithm of each column.
        listed: For each column, false if its algorithm only supplies the reference.
        instances: A row per row of `cells`: see `load_instances`. `best` is the study's own lowest cost,
            `optimum` the proven one, and `unit` what an objective of 1 is in the user's unit.
        factors: A row per row of `cells`, and a column per factor.
        time_limits: Each column's mean time limit; NaN if it has none.
    """

    study: Study
    labels: list[str]
    listed: Mask
    instances: pl.DataFrame
    factors: pl.DataFrame
    cells: Cells
    time_limits: Floats

    def take(self, rows: NDArray[Any]) -> "Results":
        """The results on the instances with these row numbers."""
        cells = Cells(**{name: matrix[rows] for name, matrix in self.cells.matrices().items()})
        return replace(self, instances=self.instances[rows], factors=self.factors[rows], cells=cells)

    def column(self, name: str) -> Floats:
        """A column of `instances`, with NaN for null."""
        return self.instances[name].cast(pl.Float64).to_numpy()


def load_results(study: Study, exclude: list[str]) -> Results:
    """Read the runs' numbers, 30 bytes a run, and reduce them to matrices, 36 bytes a cell."""
    labels = [entrant.label for entrant in study.entrants]
    for label in exclude:
        if label not in labels:
            raise unknown_name("algorithm", label, labels, "to exclude")
    listed = np.array([label not in exclude for label in labels])
    if not listed.any():
        raise InputError("Every algorithm is excluded, which leaves nothing to rank.")
    instances = load_instances(study)
    if instances.is_empty():
        raise InputError(f"{study.store.location} holds no runs of {study.name} yet.")
    proved = pl.col("found") == pl.col("bound")
    counts_time = study.problem not in PROBLEMS or PROBLEMS[study.problem].counts_time
    instances = instances.with_columns(
        optimum=pl.when(proved).then("found"), unit=10.0 ** -(pl.col("decimals").fill_null(0) * counts_time)
    )
    runs = _numbered_runs(study, instances)
    cells, best = _reduce(runs, instances["optimum"], listed)
    limits = runs.group_by("column").agg(pl.col("time_limit").mean())
    time_limits = np.full(len(labels), np.nan)
    time_limits[limits["column"].to_numpy()] = limits["time_limit"].to_numpy()
    return Results(
        study, labels, listed, instances.with_columns(best=best), factor_table(instances), cells, time_limits
    )


def _numbered_runs(study: Study, instances: pl.DataFrame) -> pl.DataFrame:
    columns = {key: column for column, entrant in enumerate(study.entrants) for key in entrant.ids}
    runs = study.problem_runs().select(
        "instance_id",
        column=pl.col("algorithm_id").replace_strict(columns, default=None, return_dtype=pl.UInt32),
        cost=pl.when(SOLVED).then(cost(study)),
        seconds=pl.col("cpu_seconds").fill_null(0),
        time_limit=pl.col("time_limit").cast(pl.Float32),
        failed=FAILED,
        proved=pl.col("status") == Status.OPTIMAL.value,
    )
    rows = instances.lazy().select("instance_id").with_row_index("row")
    return runs.drop_nulls("column").join(rows, on="instance_id").drop("instance_id").collect()


def _reduce(runs: pl.DataFrame, optimum: pl.Series, listed: Mask) -> tuple[Cells, pl.Series]:
    """The matrices, and each instance's lowest cost. Costs are compared as integers, so exactly."""
    shape = (len(optimum), len(listed))
    cell = runs["row"].to_numpy().astype(np.int64) * shape[1] + runs["column"].to_numpy()
    costs = runs["cost"].fill_null(_NO_SCHEDULE).to_numpy()
    solved = costs != _NO_SCHEDULE

    def total(weights: NDArray[Any] | None = None) -> NDArray[Any]:
        return np.bincount(cell, weights, minlength=shape[0] * shape[1]).reshape(shape)

    schedules = total(solved).astype(np.float32)
    schedules[schedules == 0] = np.nan

    def mean(values: NDArray[Any]) -> Floats:
        sums: Floats = total(np.where(solved, values, 0.0))
        sums /= schedules
        return sums

    def share(target: NDArray[np.int64]) -> NDArray[np.float32]:
        return mean(costs <= target[runs["row"].to_numpy()]).astype(np.float32)

    lowest = np.full(shape, _NO_SCHEDULE)
    np.minimum.at(lowest.reshape(-1), cell, costs)
    best, best_listed = lowest.min(axis=1), lowest.min(axis=1, where=listed, initial=_NO_SCHEDULE)
    del lowest
    optimal = share(optimum.fill_null(0).to_numpy())
    optimal[optimum.is_null().to_numpy()] = np.nan
    cells = Cells(
        runs=total().astype(np.int32),
        failed=total(runs["failed"].to_numpy()).astype(np.int32),
        cost=mean(costs),
        seconds=mean(runs["seconds"].to_numpy()),
        best=share(best_listed),
        optimal=optimal,
        proved=mean(runs["proved"].to_numpy()).astype(np.float32),
    )
    return cells, pl.Series(best).replace(_NO_SCHEDULE, None)
