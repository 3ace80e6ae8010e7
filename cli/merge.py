"""`shopbench merge`."""

from typing import Annotated

import typer

from .output import print_text


def command(
    stores: Annotated[list[str], typer.Argument(help="The stores to read. They stay as they are.")],
    out: Annotated[
        str, typer.Option("--out", "--into", metavar="STORE", help="The store to add to, or to make.")
    ],
) -> None:
    """Copy the runs of some stores into another, each run once."""
    from ..storage.merging import merge
    from ..storage.store import Store

    sources = [Store.open(location) for location in stores]
    target = Store.create(out)
    for source in sources:
        print_text(f"Runs added from {source.location} to {target.location}: {merge(source, target):,}.")
