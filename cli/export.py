"""`shopbench export`."""

from pathlib import Path
from typing import Annotated

import typer

from . import choices
from .output import print_remarks
from .pairs import chosen_levels


def command(
    store: choices.Store,
    out: Annotated[
        Path, typer.Option("--out", "-o", metavar="FILE", help="It ends in .csv, .json or .xlsx.")
    ],
    campaign: choices.Campaign = None,
    problem: choices.Problem = None,
    where: choices.Where = None,
    only: choices.Only = None,
) -> None:
    """Write the best checked schedule of each instance, a row each."""
    from ..analysis.export import export
    from ..analysis.wording import counted

    table = export(store, out, campaign=campaign, problem=problem, where=chosen_levels(where), only=only)
    print(out)
    print_remarks(
        "Exported:",
        [f"{counted(table['sequence'].count(), 'schedule')} for {counted(table.height, 'instance')}."],
        "bold",
    )
    print_remarks("Note:", table["notes"].drop_nulls().unique(maintain_order=True))
