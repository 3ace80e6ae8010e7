"""What is proved about each instance's optimum: the one thing that a ranking takes from outside its plan.

A bound counts until a checked schedule beats it. After that no bound of its algorithm does, and the others' stand.
"""

from dataclasses import dataclass

import polars as pl

from ...problems import Status
from ...storage.starts import algorithm_ids, current, own_problem_ids
from ...storage.statuses import SOLVED
from .study import Study

_CLAIM = ("run_id", "instance_id", "algorithm_id", "algorithm")


@dataclass(frozen=True)
class Proofs:
    """Costs are objectives, negated if the problem maximises.

    Attributes:
        bounds: For each `instance_id` that has any: the tightest `bound` that counts, the tightest `own_bound` of the
            planned runs, and the lowest cost `found` by any run.
        refuted: Each run whose `claim` a schedule beats, with the cost `found` and whether the run is `planned`.
    """

    bounds: pl.DataFrame
    refuted: pl.DataFrame


def cost(study: Study, column: str = "objective") -> pl.Expr:
    """A column of objective values, negated for a problem that maximises, so that lower is always better."""
    return -pl.col(column) if study.maximise else pl.col(column)


def problem_runs(study: Study) -> pl.LazyFrame:
    """Every run on this very problem. A user's may read anything, so there only the planned runs are sure to be."""
    if study.own_problem:
        return study.runs()
    return study.stored.filter(~pl.col("algorithm_id").is_in(list(own_problem_ids(study.history))))


def find_proofs(study: Study) -> Proofs:
    optimal = pl.col("status") == Status.OPTIMAL.value
    claim = pl.when(optimal).then(cost(study)).otherwise(cost(study, "bound"))
    claiming = (optimal | pl.col("bound").is_not_null()) & (pl.col("status") != Status.INVALID.value)
    planned = study.instances.lazy().select("instance_id").unique()
    claims = problem_runs(study).filter(claiming & ~pl.col("algorithm_id").is_in(_withdrawn(study)))
    claims = claims.select(*_CLAIM, claim=claim).join(planned, on="instance_id").collect().lazy()
    some = not claims.head(1).collect().is_empty()
    runs, own = (each if some else each.clear() for each in (problem_runs(study), study.runs()))
    lowest = (
        runs.filter(SOLVED)
        .join(claims, on="instance_id", how="semi")
        .group_by("instance_id")
        .agg(found=cost(study).min())
    )
    labelled = own.filter(claiming).select("run_id", label="algorithm")
    judged = (
        claims.join(lowest, on="instance_id", how="left")
        .join(labelled, on="run_id", how="left")
        .with_columns(algorithm=pl.coalesce("label", "algorithm"), planned=pl.col("label").is_not_null())
        .collect()
    )
    refuted = judged.filter(pl.col("found") < pl.col("claim"))
    sound = judged.filter(
        ~pl.col("algorithm_id").is_in([*refuted["algorithm_id"].unique(), *study.superseded])
    )
    bounds = sound.group_by("instance_id").agg(
        pl.col("found").first(),
        bound=pl.col("claim").max(),
        own_bound=pl.col("claim").filter("planned").max(),
    )
    return Proofs(bounds, refuted.sort("algorithm", "run_id"))


def _withdrawn(study: Study) -> list[str]:
    """The algorithms whose bounds say nothing: a user's that no campaign lists now, and replaced versions of ours."""
    listed, newest = algorithm_ids(current(study.history)), dict[str, int]()
    ours = [
        each
        for start in study.history
        if start.problem == study.problem
        for each in start.algorithms
        if each.built_in
    ]
    for each in ours:
        newest[each.name] = max(newest.get(each.name, 0), each.release)
    replaced = {each.algorithm_id for each in ours if each.release < newest[each.name]}
    users = {each.algorithm_id for start in study.history for each in start.algorithms if not each.built_in}
    return list((replaced | (users - listed)) - study.labels.keys())
