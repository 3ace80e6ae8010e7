"""`shopbench compile`."""

from typing import Annotated

import typer

from .output import print_remarks


def command(
    campaign: Annotated[
        str | None, typer.Argument(help="A campaign file, or a bundled campaign's name.", show_default=False)
    ] = None,
    problem: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="All the algorithms of a problem. Repeat for more."),
    ] = None,
    cpus: Annotated[int | None, typer.Option(metavar="N", help="The most CPUs to use.")] = None,
) -> None:
    """Fill the kernel cache ahead of time: for a campaign, for problems, or else for everything."""
    from ..pipeline.compile import compile

    print_remarks("Cache:", [compile(campaign, problem=problem or (), cpus=cpus)], "bold")
