"""From a campaign's [[algorithms]] tables to variants."""

import json
from collections.abc import Iterator
from typing import Any

from ...algorithms.plugins import CommandSpec, FunctionSpec, find
from ...algorithms.plugins.installed import point_source
from ...algorithms.plugins.points import algorithm_points
from ...algorithms.plugins.randomness import draws_random_numbers
from ...algorithms.registry import Algorithm
from ...problems import InputError
from .campaign import AlgorithmTable, Campaign, inside
from .identity import digest, grid, is_list, to_json
from .own_problems import DefinedProblem
from .variants import Makeup, Variant

_BUDGETS = ("time_limit", "ms_per_operation", "iterations")


def variants_of(campaign: Campaign, problem: DefinedProblem) -> tuple[tuple[Variant, ...], list[str]]:
    """Every variant, and what the user should be told about them."""
    by_label: dict[str, Variant] = {}
    by_id: dict[str, Variant] = {}
    notes, points = [], algorithm_points(problem.problem)
    for number, table in enumerate(campaign.algorithms, 1):
        with inside("algorithms", number):
            code = _code(table, campaign)
            algorithm = code.algorithm(table.name) if code else find(problem.problem, table.name)
            if code is None and algorithm.name in points:
                installed = point_source(points[algorithm.name])
                code = installed.surveyed(campaign.folder) if installed.version == algorithm.version else None
            if (
                isinstance(code, FunctionSpec)
                and not algorithm.randomised
                and draws_random_numbers(code.load())
            ):
                notes.append(
                    f"{table.label or algorithm.name} seems to draw random numbers, but does not ask for `seed`. So "
                    "it runs once on each instance whatever `repeats` says, and a new run may give another result."
                )
            for variant in _expand(table, campaign, problem, algorithm, code):
                if by_label.setdefault(variant.label, variant).id != variant.id:
                    raise InputError(f"Two algorithms are called {variant.label}. Give one another label.")
                if (twin := by_id.setdefault(variant.id, variant)).label != variant.label:
                    raise InputError(
                        f"{variant.label} is the same as {twin.label} in all but name. Drop one."
                    )
    return tuple(by_id.values()), notes


def _code(table: AlgorithmTable, campaign: Campaign) -> FunctionSpec | CommandSpec | None:
    if table.function:
        return FunctionSpec.read(table.function, campaign.folder, table.include).surveyed(campaign.folder)
    return CommandSpec.read(table.command, campaign.folder, table.include) if table.command else None


def _expand(
    table: AlgorithmTable,
    campaign: Campaign,
    problem: DefinedProblem,
    algorithm: Algorithm,
    code: FunctionSpec | CommandSpec | None,
) -> Iterator[Variant]:
    if misplaced := [key for key in _BUDGETS if key in table.parameters]:
        raise InputError(f"{misplaced[0]} belongs beside name, not inside parameters.")
    stated = table.parameters | {key: getattr(table, key) for key in _BUDGETS}
    repeats = table.repeats or campaign.repeats
    defaults = json.loads(to_json(algorithm.parameters.defaults))
    for given in grid(stated):
        shown = ",".join(f"{key}={_shown(value)}" for key, value in given.items() if is_list(stated[key]))
        budget = {key: given.pop(key) for key in _BUDGETS}
        if not any(budget.values()) and algorithm.time_limit is not None:
            budget["time_limit"] = float(algorithm.time_limit)
        timed = budget["time_limit"] or budget["ms_per_operation"]
        clock = (table.clock or campaign.clock) if timed else "wall"
        text = to_json(algorithm.parameters.resolve(given, algorithm.name))
        parameters = json.loads(text)
        makeup = Makeup(
            problem=problem.in_ids,
            name=None if table.function or table.command else algorithm.name,
            version=algorithm.version,
            outline=digest(code.arguments) if isinstance(code, CommandSpec) else algorithm.version,
            parameters=parameters,
            defaulted=frozenset(key for key, value in parameters.items() if defaults.get(key, ...) == value),
            budget=budget if clock == "wall" else budget | {"clock": clock},
            cpus=table.cpus,
            files=dict(code.files) if isinstance(code, CommandSpec) else {},
            surroundings=problem.ingredients | dict(code.surroundings if code else ()),
        )
        yield Variant(
            id=makeup.new_id(),
            makeup=makeup,
            label=(table.label or algorithm.name) + (f"[{shown}]" if shown else ""),
            name=algorithm.name,
            version=digest(algorithm.version, code.surroundings)[:16]
            if code and code.surroundings
            else algorithm.version,
            code=code,
            given=given,
            parameters=text,
            seeds=range(campaign.seed, campaign.seed + repeats) if algorithm.randomised else range(1),
            clock=clock,
            cpus=table.cpus,
            threads=table.cpus if "cpus" in algorithm.parameters.asked else 1,
            timeout=table.timeout or campaign.timeout,
            memory_limit=table.memory_limit or campaign.memory_limit,
            **budget,
        )


def _shown(value: Any) -> str:
    if is_list(value):
        return "+".join(map(_shown, value))
    return str(value).lower() if isinstance(value, bool) else str(value)
