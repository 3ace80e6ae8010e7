"""The instances' factors."""

import json
from collections.abc import Iterable, Mapping
from fnmatch import fnmatchcase
from typing import Any

import polars as pl

from ...problems import InputError, unknown_name
from ..wording import level_text, listing


def factor_table(instances: pl.DataFrame) -> pl.DataFrame:
    """One column per factor, row for row with `instances`. Each distinct set of factors is parsed once."""
    texts = instances["factors"].fill_null("{}")
    distinct = texts.unique().sort()
    classes = [json.loads(text) for text in distinct]
    rows = texts.cast(pl.Enum(distinct)).to_physical()
    built_in = instances.select("jobs", "machines", "source", "instance")
    names = dict.fromkeys(name for factors in classes for name in factors if name not in built_in.columns)
    columns = [levels_series(name, [factors.get(name) for factors in classes]).gather(rows) for name in names]
    return built_in.with_columns(columns).select("jobs", "machines", *names, "source", "instance")


def levels_series(name: str, levels: list[Any]) -> pl.Series:
    """Numbers stay numbers; levels of mixed kinds become text."""
    kinds = {type(level) for level in levels if level is not None}
    if kinds == {int, float}:
        return pl.Series(name, levels, dtype=pl.Float64, strict=False)
    if len(kinds) > 1 or kinds & {list, dict}:
        levels = [None if level is None else level_text(level) for level in levels]
    return pl.Series(name, levels)


def matching(factors: pl.DataFrame, where: Mapping[str, Any]) -> pl.Series:
    """Which instances have, for each factor in `where`, its value or one of its values."""
    mask = pl.repeat(True, factors.height, eager=True)
    for name, wanted in where.items():
        if name not in factors.columns:
            return mask & False
        texts = {level_text(level) for level in (wanted if isinstance(wanted, list) else [wanted])}
        levels = factors[name].drop_nulls().unique()
        accepted = levels.filter(
            pl.Series([level_text(level) in texts for level in levels], dtype=pl.Boolean)
        )
        mask &= factors[name].is_in(accepted.implode()).fill_null(False)
    return mask


def selected(instances: pl.DataFrame, where: Mapping[str, Any]) -> pl.Series:
    """`matching` for a user's choice: text may have `*`, and a level that no instance has is an error."""
    factors, levels = factor_table(instances), dict[str, list[str]]()
    for name, wanted in where.items():
        if name not in factors.columns:
            raise unknown_name("factor", name, factors.columns, "to choose instances by")
        present = list(map(level_text, factors[name].drop_nulls().unique().sort()))
        for level in [wanted] if isinstance(wanted, str) or not isinstance(wanted, Iterable) else wanted:
            pattern = level_text(level).replace("[", "[[]")
            if not (found := [each for each in present if fnmatchcase(each, pattern)]):
                raise InputError(
                    f"No instance has {name} = {level_text(level)}. There are {listing(present, 12)}."
                )
            levels.setdefault(name, []).extend(found)
    if not (mask := matching(factors, {name: levels.get(name, []) for name in where})).any():
        raise InputError(f"No instance has all of the chosen levels of {listing(where)}.")
    return mask
