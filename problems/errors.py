"""The errors for bad input and for a wrong answer, and how names are matched."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Something that the user supplied cannot be used. The message names the cause and the place.

    It is a `ValueError`.

    Examples:
        >>> try:
        ...     shopbench.Instance([[4, 1], [2, 3]], lines=[2, 2])
        ... except shopbench.InputError as error:
        ...     print(error)
        lines (2, 2) and the assembly machine make 5 machines, but processing_times has 2 columns.
    """


class InvalidSolutionError(Exception):
    """A schedule, or something claimed about it, is wrong."""


def canonical(name: str) -> str:
    """A problem's, algorithm's or generator's name as it is registered: lower case, with hyphens."""
    return str(name).strip().lower().replace("_", "-")


def unknown_name(
    kind: str, name: str, known: Iterable[str], where: str = "", listing: str = ""
) -> InputError:
    """An error that suggests the nearest valid name and lists them all, unless a shorter `listing` is given.

    `where` reads like "for makespan".
    """
    choices = {canonical(choice): choice for choice in known}
    message = f"Unknown {kind} {name!r}{' ' if where else ''}{where}."
    if nearest := get_close_matches(canonical(name), choices, n=1):
        message += f" Did you mean {choices[nearest[0]]!r}?"
    if not choices:
        return InputError(f"{message} There are none to choose from.")
    return InputError(f"{message} Choose from: {listing or ', '.join(choices.values())}.")
