"""`shopbench run`."""

from typing import TYPE_CHECKING, Annotated

import typer

from . import running
from .output import print_comparison, print_remarks, print_sheet, print_text

if TYPE_CHECKING:
    from ..pipeline.definition.design import Design


def command(
    campaign: running.Campaign,
    out: running.Out = None,
    address: running.Address = None,
    cpus: running.Cpus = None,
    count: running.Count = None,
    memory_limit: Annotated[
        float | None, typer.Option(metavar="MB", help="Memory for one run, in place of the campaign's limit.")
    ] = None,
    retry_failed: Annotated[
        bool, typer.Option("--retry-failed", help="Also do again the runs that are stored as failed.")
    ] = False,
    again: Annotated[
        list[str] | None,
        typer.Option(
            metavar="LABEL", help="Do all its runs again; the new ones count. Repeat for more, or give '*'."
        ),
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Only count the runs and estimate their cost.")
    ] = False,
    inline: running.Inline = False,
    report: Annotated[bool, typer.Option(help="Write report.html into the store at the end.")] = True,
) -> None:
    """Do the runs of a campaign that the store lacks, print the ranking and write the report."""
    with running.interruptible():
        from ..pipeline.driver.start import prepare
        from ..pipeline.run import run

        if dry_run:
            _print_estimate(
                prepare(campaign, count, memory_limit, cpus), out, cpus, retry_failed, again or []
            )
            return
        outcome = run(
            campaign,
            out,
            address=address,
            cpus=cpus,
            count=count,
            inline=inline,
            retry_failed=retry_failed,
            again=again or [],
            memory_limit=memory_limit,
            report=report,
        )
    if outcome.comparison:
        print_comparison(outcome.comparison)
    print_remarks("Store:", [outcome.store], "bold")
    print_remarks("Report:", [outcome.report] if outcome.report else [], "bold")
    contradicted = outcome.comparison and outcome.comparison.contradictions
    raise typer.Exit(1 if outcome.failed or contradicted else 0)


def _print_estimate(
    design: "Design", out: str | None, cpus: int | None, retry_failed: bool, again: list[str]
) -> None:
    import polars as pl

    from ..analysis.text.formats import Sheet
    from ..pipeline.driver.progress import duration
    from ..pipeline.driver.start import store_location
    from ..pipeline.execution.allowance import usable_cpus
    from ..pipeline.planning.estimate import estimate

    for layout in design.layouts:
        print_text(layout)
    location = store_location(design, out)
    plan, estimates = estimate(design, location, retry_failed, again)
    rows = [
        (
            each.label,
            each.runs,
            each.runs - each.missing,
            each.missing,
            duration(each.cpu_seconds),
            each.basis,
        )
        for each in estimates
    ]
    header = ["algorithm", "runs", "stored", "to do", "CPU time", "estimated from"]
    print_sheet(Sheet.of(pl.DataFrame(rows, header, orient="row")))
    seconds, cpus = sum(each.cpu_seconds for each in estimates), cpus or usable_cpus()
    print_text(
        f"Instances {len(plan.places):,}, runs {plan.total:,}, stored in {location} {plan.stored:,} "
        f"(failed {plan.failed:,}), to do {plan.total - plan.stored:,}."
    )
    for each in design.imported:
        print_text(
            f"{each.label} is read from {each.path.name}, which has results in {len(each.rows):,} rows."
        )
    print_text(f"About {duration(seconds)} of CPU time: {duration(seconds / cpus)} with --cpus {cpus}.")
    print_remarks("Note:", design.notes)
