"""The reference pages that are made from the code. `make reference` writes them, and a test keeps them current."""

from pathlib import Path

from .algorithms import algorithms_page
from .commands import commands_page
from .python import python_page

_NOTICE = "<!-- Made from the code by `make reference`. Change the code, and not this file. -->"
_MAKERS = {"algorithms.md": algorithms_page, "commands.md": commands_page, "python.md": python_page}


def pages() -> dict[Path, str]:
    folder, made = Path(__file__).parents[1] / "reference", {}
    for name, maker in _MAKERS.items():
        title, *blocks = maker()
        made[folder / name] = "\n\n".join([title, _NOTICE, *blocks]) + "\n"
    return made
