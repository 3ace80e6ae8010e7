"""`shopbench tune`."""

from typing import Annotated

import typer

from . import running
from .output import print_comparison, print_remarks, print_text
from .plain import say


def command(
    campaign: running.Campaign,
    out: running.Out = None,
    runs: Annotated[
        int, typer.Option(metavar="N", help="The most runs to use, the final test included.")
    ] = 1000,
    algorithm: Annotated[
        str | None, typer.Option(metavar="LABEL", help="The one to tune, if several have ranges.")
    ] = None,
    held_out: Annotated[
        float,
        typer.Option(metavar="SHARE", help="The share of the instances that is kept for the final test."),
    ] = 0.3,
    seed: Annotated[int, typer.Option(help="For the split of the instances, and for the proposals.")] = 0,
    address: running.Address = None,
    cpus: running.Cpus = None,
    count: running.Count = None,
    inline: running.Inline = False,
) -> None:
    """Search an algorithm's parameters by racing, and print the winner as a table for a campaign."""
    with running.interruptible():
        from ..pipeline.tuning.tune import tune

        tuning = tune(
            campaign,
            out,
            runs=runs,
            algorithm=algorithm,
            held_out=held_out,
            seed=seed,
            address=address,
            cpus=cpus,
            count=count,
            inline=inline,
        )
    print_comparison(tuning.comparison)
    print_text(
        f"Candidates {tuning.candidates:,}, runs {tuning.runs:,}, already stored {tuning.runs - tuning.executed:,}.",
        "dim",
    )
    print_text(tuning.verdict, "bold")
    say(f"\n{tuning.toml()}")
    print_remarks("Store:", [tuning.store], "bold")
    raise typer.Exit(1 if tuning.comparison.contradictions else 0)
