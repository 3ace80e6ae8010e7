"""Algorithms seen by their parameters."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..reading.results import Cells, Results
from ..wording import level_text


def parameter_names(results: Results) -> list[str]:
    return list(dict.fromkeys(name for entrant in results.study.entrants for name in entrant.parameters))


def varied_parameters(results: Results) -> dict[tuple[str, str], list[tuple[Any, list[int]]]]:
    """For each family of labels and parameter that it varies: every level, with the columns that have it."""
    found: dict[tuple[str, str], dict[str, tuple[Any, list[int]]]] = {}
    for column, entrant in enumerate(results.study.entrants):
        for name, level in entrant.parameters.items() if results.listed[column] else ():
            levels = found.setdefault((entrant.family, name), {})
            levels.setdefault(level_text(level), (level, []))[1].append(column)
    return {key: list(levels.values()) for key, levels in found.items() if len(levels) > 1}


def pool(results: Results, names: list[str]) -> tuple[Results, dict[str, dict[str, Any]]]:
    """Average, on each instance, the settings of an algorithm that agree in the named parameters.

    Also gives those parameters' levels by label. A pool has no result where one of its settings has none.
    """
    columns: dict[tuple[str, bool], list[int]] = {}
    levels = {}
    for column, entrant in enumerate(results.study.entrants):
        own = {name: entrant.parameters[name] for name in names if name in entrant.parameters}
        label = results.labels[column]
        if own and results.listed[column]:
            label = f"{entrant.family}[{','.join(f'{name}={level_text(own[name])}' for name in own)}]"
        columns.setdefault((label, bool(results.listed[column])), []).append(column)
        levels[label] = own
    combine: dict[str, Any] = {"runs": np.min} | dict.fromkeys(
        ("failed", "overruns", "starved", "unchecked"), np.sum
    )
    matrices = {
        name: np.stack(
            [combine.get(name, np.mean)(matrix[:, group], axis=1) for group in columns.values()], 1
        )
        for name, matrix in results.cells.matrices().items()
    }
    pooled = replace(
        results,
        labels=[label for label, _ in columns],
        listed=np.array([listed for _, listed in columns]),
        imported=np.array([results.imported[group].all() for group in columns.values()]),
        closed=np.array([results.closed[group].all() for group in columns.values()]),
        cells=Cells(**matrices),
        time_limits=np.array([results.time_limits[group].mean() for group in columns.values()]),
    )
    return pooled, levels
