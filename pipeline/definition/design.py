"""A campaign with every name looked up and every list crossed, so that bad input is found before any run."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from ...algorithms.plugins import CommandSpec, FunctionSpec, find, load_problem
from ...problems import InputError, Problem, unknown_name
from .campaign import MOST_RUNS, AlgorithmTable, Campaign
from .families import Family, Given
from .identity import digest, grid, is_list, to_json
from .sources import families_of
from .variants import Variant
from .worker_setup import Setup

_BUDGETS = ("time_limit", "ms_per_operation", "iterations")
_REFERENCES = ("best", "optimum", "best-known")


@dataclass(frozen=True)
class Design:
    """Every variant is to run on every instance of every family. `notes` are for the user."""

    campaign: Campaign
    problem: Problem
    families: list[Family]
    setup: Setup
    notes: list[str]

    @property
    def variants(self) -> tuple[Variant, ...]:
        return self.setup.variants

    def row(self, instances: int) -> dict[str, Any]:
        """The store's row for a start of this campaign, which has so many distinct instances."""
        algorithms = [
            {
                "label": variant.label,
                "algorithm_id": variant.id,
                "name": variant.name,
                "version": variant.version,
                "parameters": json.loads(variant.parameters),
                "seeds": list(variant.seeds),
            }
            for variant in self.variants
        ]
        return {
            "campaign_id": self.setup.campaign_id,
            "name": self.campaign.name,
            "problem": self.problem.name,
            "maximise": self.problem.maximise,
            "definition": to_json(self.campaign.definition()),
            "algorithms": to_json(algorithms),
            "planned_instances": instances,
            "planned_runs": instances * sum(len(variant.seeds) for variant in self.variants),
            "started_at": datetime.now(UTC),
        }


def resolve(campaign: Campaign, count: int | None = None) -> Design:
    """`count`, if given, replaces the number of instances per class."""
    problem = load_problem(campaign.problem, campaign.folder)
    code = FunctionSpec.read(campaign.problem, campaign.folder) if ":" in campaign.problem else None
    identity = [problem.name, code and code.version]
    variants = _variants(campaign, problem, identity)
    families, notes = _families(campaign, problem, count)
    runs = sum(family.count for family in families) * sum(len(variant.seeds) for variant in variants)
    if runs > MOST_RUNS:
        raise InputError(
            f"The campaign has {runs:,} runs; the limit is {MOST_RUNS:,}. Split it into several."
        )
    _require_labels(campaign, [variant.label for variant in variants])
    campaign_id = digest(campaign.definition(), [variant.id for variant in variants])
    return Design(campaign, problem, families, Setup(campaign_id, problem.name, code, variants), notes)


@contextmanager
def _inside(kind: str, number: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"[[{kind}]] table {number}: {error}") from error


def _families(campaign: Campaign, problem: Problem, count: int | None) -> tuple[list[Family], list[str]]:
    """Of a table that makes its instances, only the first is tried here; the workers try the rest."""
    families: dict[str, Family] = {}
    notes = []
    for number, table in enumerate(campaign.instances, 1):
        with _inside("instances", number):
            for place, family in enumerate(families_of(table, campaign.folder, count)):
                if place == 0 or isinstance(family, Given):
                    problem.require(instance := family.make(0))
                    notes += problem.notes(instance)
                if family.key not in families or families[family.key].count < family.count:
                    families[family.key] = family
    return list(families.values()), list(dict.fromkeys(notes))


def _variants(campaign: Campaign, problem: Problem, identity: object) -> tuple[Variant, ...]:
    by_label: dict[str, Variant] = {}
    by_id: dict[str, Variant] = {}
    for number, table in enumerate(campaign.algorithms, 1):
        with _inside("algorithms", number):
            for variant in _expand(table, campaign, problem, identity):
                if by_label.setdefault(variant.label, variant).id != variant.id:
                    raise InputError(f"Two algorithms are called {variant.label}. Give one another label.")
                if (twin := by_id.setdefault(variant.id, variant)).label != variant.label:
                    raise InputError(
                        f"{variant.label} is the same as {twin.label} in all but name. Drop one."
                    )
    return tuple(by_id.values())


def _expand(table: AlgorithmTable, campaign: Campaign, problem: Problem, identity: object) -> list[Variant]:
    code: FunctionSpec | CommandSpec | None = None
    if table.function:
        code = FunctionSpec.read(table.function, campaign.folder, table.include)
    elif table.command:
        code = CommandSpec.read(table.command, campaign.folder, table.include)
    algorithm = code.algorithm(table.name) if code else find(problem, table.name)
    if misplaced := [key for key in _BUDGETS if key in table.parameters]:
        raise InputError(f"{misplaced[0]} belongs beside name, not inside parameters.")
    stated = table.parameters | {key: getattr(table, key) for key in _BUDGETS}
    repeats = table.repeats or campaign.repeats
    # A user's own algorithm is known by its code, so that it keeps its runs when it is renamed.
    known_as = None if code else algorithm.name
    variants = []
    for given in grid(stated):
        shown = ",".join(f"{key}={_shown(value)}" for key, value in given.items() if is_list(stated[key]))
        budget = {key: given.pop(key) for key in _BUDGETS}
        if not any(budget.values()) and algorithm.time_limit is not None:
            budget["time_limit"] = float(algorithm.time_limit)
        timed = budget["time_limit"] or budget["ms_per_operation"]
        clock = (table.clock or campaign.clock) if timed else "wall"
        rule = budget if clock == "wall" else budget | {"clock": clock}
        parameters = algorithm.parameters.resolve(given, algorithm.name)
        variants.append(
            Variant(
                id=digest(identity, known_as, algorithm.version, parameters, rule, table.cpus),
                label=(table.label or algorithm.name) + (f"[{shown}]" if shown else ""),
                name=algorithm.name,
                version=algorithm.version,
                code=code,
                given=given,
                parameters=to_json(parameters),
                seeds=range(campaign.seed, campaign.seed + repeats) if algorithm.randomised else range(1),
                clock=clock,
                cpus=table.cpus,
                timeout=table.timeout or campaign.timeout,
                memory_limit=table.memory_limit or campaign.memory_limit,
                **budget,
            )
        )
    return variants


def _shown(value: Any) -> str:
    if is_list(value):
        return "+".join(map(_shown, value))
    return str(value).lower() if isinstance(value, bool) else str(value)


def _require_labels(campaign: Campaign, labels: list[str]) -> None:
    ranking = campaign.ranking
    if ranking.reference not in (*_REFERENCES, *labels):
        raise unknown_name("reference", ranking.reference, (*_REFERENCES, *labels), "in [ranking]")
    for label in ranking.exclude:
        if label not in labels:
            raise unknown_name("label", label, labels, "in [ranking] exclude")
