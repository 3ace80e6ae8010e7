"""Numbers and lists as sentences and tables show them."""

from collections.abc import Iterable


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
