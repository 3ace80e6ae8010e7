"""`shopbench verify`."""

from typing import Annotated

import typer

from . import choices
from .output import print_remarks, print_text

_MOST_SHOWN = 50


def command(
    store: choices.Store,
    problem: Annotated[
        list[str] | None,
        typer.Option(metavar="FILE.py:NAME", help="Your own problem, so that its runs are checked too."),
    ] = None,
) -> None:
    """Check every file, schedule and proof in a store again."""
    from ..problems import PROBLEMS
    from ..storage.store import Store
    from ..storage.verification import verify

    problems = dict(PROBLEMS)
    if problem:
        from ..algorithms.plugins import load_problem

        problems |= {own.name: own for own in map(load_problem, problem)}
    found = verify(Store.open(store), problems)
    for fault in found.faults[:_MOST_SHOWN]:
        print_text(fault, "red")
    print_text(f"Files checked {found.files:,}, schedules {found.schedules:,}, faults {len(found.faults):,}.")
    unchecked = [
        f"{count:,} schedules of {name} were not checked. Name its definition: --problem FILE.py:NAME."
        for name, count in found.unchecked.items()
    ]
    print_remarks("Note:", unchecked)
    raise typer.Exit(1 if found.faults else 0)
