"""What a user can state about a file whose content leaves it open."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Self

from ...problems import InputError, unknown_name

ROLES = ("job", "machine", "due", "earliest", "weight", "ignore")
DECIMALS = 6


@dataclass(frozen=True, kw_only=True)
class Options:
    """Each is found from the content unless it is given.

    Attributes:
        jobs_in: "rows" or "columns".
        columns: The role of some columns, by heading or by number from 1. See `ROLES`.
        header: Whether the table's first row holds headings.
        lines: The number of machines in each line of an assembly shop.
        sheet: One sheet of a workbook, by name or by number from 1.
        delimiter: The character between cells, or "tab" or "space".
        decimal: The decimal mark, "." or ",".
        round_to: Round times to this many decimals.
        encoding: For a text file without a byte-order mark.
    """

    jobs_in: str | None = None
    columns: Mapping[str | int, str] = field(default_factory=dict)
    header: bool | None = None
    lines: Sequence[int] | None = None
    sheet: str | int | None = None
    delimiter: str | None = None
    decimal: str | None = None
    round_to: int | None = None
    encoding: str | None = None

    @classmethod
    def checked(cls, given: Mapping[str, Any]) -> Self:
        for name, value in given.items():
            if name not in _RULES:
                raise unknown_name("option", name, [each.name for each in fields(cls)], "for reading a file")
            expected, holds = _RULES[name]
            if value is not None and not holds(value):
                raise InputError(f"The option {name} is {value!r}, but must be {expected}.")
        return cls(**{name: value for name, value in given.items() if value is not None})


_RULES: dict[str, Any] = {
    "jobs_in": ('"rows" or "columns"', lambda value: value in ("rows", "columns")),
    "columns": (
        f"a table from heading or column number to one of {', '.join(ROLES)}",
        lambda value: isinstance(value, Mapping) and all(role in ROLES for role in value.values()),
    ),
    "header": ("true or false", lambda value: isinstance(value, bool)),
    "lines": ("a list of numbers", lambda value: isinstance(value, list | tuple)),
    "sheet": ("a name or a number", lambda value: isinstance(value, str | int)),
    "delimiter": (
        'one character, "tab" or "space"',
        lambda value: (
            value in ("tab", "space") or (isinstance(value, str) and len(value) == 1 and value not in '"\r\n')
        ),
    ),
    "decimal": ('"." or ","', lambda value: value in (".", ",")),
    "round_to": (f"from 0 to {DECIMALS}", lambda value: type(value) is int and 0 <= value <= DECIMALS),
    "encoding": ("a name such as cp1250", lambda value: isinstance(value, str)),
}


def option(name: str, value: str | int) -> str:
    """How a message names an option: as in Python or a campaign file, and as on the command line."""
    shown = f'"{value}"' if isinstance(value, str) else value
    return f"{name}={shown} (--{name.replace('_', '-')} {value})"


def column_option(column: str | int, role: str) -> str:
    return f'the option columns (--column "{column}={role}")'
