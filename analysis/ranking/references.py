"""What deviations are measured from, and the results that deserve an announcement."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from ...problems import canonical, unknown_name
from ...storage.statuses import SOLVED
from ..reading.instances import claimed_bound, cost
from ..reading.results import Floats, Results
from ..wording import counted

DEFAULT_REFERENCE = "optimum"
_KINDS = {"best": ("best",), "optimum": ("optimum", "best"), "best-known": ("known", "optimum", "best")}
_NOUNS = {"known": "the best-known value", "optimum": "the proven optimum", "best": "the best value found"}
_MOST_NAMED = 10


@dataclass(frozen=True)
class Reference:
    """One cost per instance, NaN where there is none, and a phrase that says where they come from."""

    name: str
    costs: Floats
    description: str


def find_reference(results: Results, name: str) -> Reference:
    """`best`, `optimum`, `best-known` or a label. Where one of these is missing, the one before stands in."""
    if canonical(name) not in _KINDS:
        if name not in results.labels:
            raise unknown_name("reference", name, [*_KINDS, *results.labels])
        return Reference(name, results.cells.cost[:, results.labels.index(name)], f"the result of {name}")
    costs = np.full(results.instances.height, np.nan)
    uses = {}
    for column in _KINDS[canonical(name)]:
        values = results.column(column)
        fills = np.isnan(costs) & ~np.isnan(values)
        costs[fills] = values[fills]
        if fills.any():
            uses[_NOUNS[column]] = int(fills.sum())
    parts = [f"{noun} on {counted(number, 'instance')}" for noun, number in uses.items()]
    return Reference(canonical(name), costs, " and ".join(parts) or _NOUNS["best"])


def contradictions(results: Results) -> list[str]:
    """A sentence for each instance on which a checked schedule beats what a run claims to have proved."""
    study, wrong = results.study, results.instances.filter(pl.col("found") < pl.col("bound"))
    sentences = []
    for instance, runs in _runs_on(results, wrong):
        claim = runs.filter(claimed_bound(study) == instance["bound"]).row(0, named=True)
        better = runs.filter(SOLVED & (cost(study) == instance["found"])).row(0, named=True)
        sentences.append(
            f"On {instance['instance']}, {claim['algorithm']} claims that nothing beats "
            f"{_objective(results, instance['bound'])} (run {claim['run_id']}), but {better['algorithm']} "
            f"has a checked schedule of {better['objective']} (run {better['run_id']}). The proof is not "
            "used."
        )
    return sentences + _rest(wrong, "a contradicted proof")


def records(results: Results) -> list[str]:
    """A sentence for each instance on which a checked schedule beats the best-known value."""
    beaten = results.instances.filter(pl.col("found") < pl.col("known"))
    sentences = []
    for instance, runs in _runs_on(results, beaten):
        run = runs.filter(SOLVED & (cost(results.study) == instance["found"])).row(0, named=True)
        sentences.append(
            f"On {instance['instance']}, {run['algorithm']} has a checked schedule of {run['objective']}, "
            f"which beats the best-known {_objective(results, instance['known'])} (run {run['run_id']})."
        )
    return sentences + _rest(beaten, "a schedule that beats the best-known value")


def _runs_on(results: Results, instances: pl.DataFrame) -> list[tuple[dict[str, int], pl.DataFrame]]:
    """The first few of these instances, each with its runs from the whole store."""
    if instances.is_empty():
        return []
    named = instances.sort("instance").head(_MOST_NAMED)
    columns = ("instance_id", "run_id", "algorithm", "algorithm_id", "status", "objective", "bound")
    wanted = pl.col("instance_id").is_in(named["instance_id"].implode())
    runs = results.study.problem_runs().filter(wanted).select(columns).collect().sort("algorithm", "run_id")
    return [(row, runs.filter(instance_id=row["instance_id"])) for row in named.to_dicts()]


def _objective(results: Results, value: int) -> int:
    return -value if results.study.maximise else value


def _rest(instances: pl.DataFrame, what: str) -> list[str]:
    rest = instances.height - _MOST_NAMED
    return [f"There is {what} on {counted(rest, 'more instance')}."] if rest > 0 else []
