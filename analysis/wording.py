"""Numbers and lists as sentences and tables show them."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_BUDGET_UNITS = {"ms_per_operation": "ms/op", "time_limit": "s", "iterations": "iterations"}
BUDGET_KEYS = tuple(_BUDGET_UNITS)
_GRID = re.compile(r"(?<=\S)\[(\w+=[^\[\]]*)\]")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listing(names: Iterable[str], most: int = 6) -> str:
    """ "a, b and c"; of a long list, the first few and how many more."""
    items = list(names)
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def fixed(value: float, decimals: int = 2) -> str:
    """A number that never reads -0.00."""
    return f"{value:z.{decimals}f}"


def significant(value: float) -> str:
    """At least three significant digits, without an exponent."""
    exponent = int(f"{value:.2e}".partition("e")[2])
    return fixed(value, min(max(2 - exponent, 0), 9))


def duration(seconds: float) -> str:
    unit, scale = ("s", 1) if seconds >= 0.9995 else ("ms", 1e3) if seconds >= 0.0009995 else ("µs", 1e6)
    return f"{significant(seconds * scale)} {unit}" if seconds else "0 s"


def p_value(p: float) -> str:
    return "< 0.001" if p < 0.001 else f"{p:.3f}"


def p_clause(p: float) -> str:
    return f"p {'' if p < 0.001 else '= '}{p_value(p)}"


def level_text(level: Any) -> str:
    """A factor's or parameter's value as labels show it."""
    if isinstance(level, list):
        return "+".join(map(level_text, level))
    if isinstance(level, bool):
        return str(level).lower()
    return "none" if level is None else f"{level:.12g}" if isinstance(level, float) else str(level)


def budget_text(budget: Mapping[str, float]) -> str:
    parts = [f"{level_text(budget[key])} {unit}" for key, unit in _BUDGET_UNITS.items() if key in budget]
    return " or ".join(parts) or level_text(None)


def clean_labels(text: str) -> str:
    """With the labels in it as a paper has them: ig[destruct=4,ms_per_operation=15.0] is ig (destruct=4, 15 ms/op)."""

    def setting(pair: str) -> str:
        key, _, value = re.sub(r"(?<==)(-?\d+)\.0$", r"\1", pair).partition("=")
        return f"{value} {_BUDGET_UNITS[key]}" if key in _BUDGET_UNITS else f"{key.replace('_', ' ')}={value}"

    return _GRID.sub(
        lambda grid: f" ({', '.join(map(setting, re.split(r',(?=[A-Za-z0-9_]+=)', grid[1])))})", text
    )


def plain_text(text: str) -> str:
    """One line, without the characters that steer a terminal."""
    return _CONTROL.sub(" ", text)
