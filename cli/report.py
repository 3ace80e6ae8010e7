"""`shopbench report`."""

from pathlib import Path
from typing import Annotated

import typer

from . import choices
from .output import print_notes


def command(
    store: choices.Store,
    out: Annotated[
        Path | None, typer.Option("--out", "-o", metavar="FILE", help="By default, report.html in the store.")
    ] = None,
    charts: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Also save every chart there, as SVG and as PDF.")
    ] = None,
    by: choices.By = None,
    reference: choices.Reference = None,
    campaign: choices.Campaign = None,
    problem: choices.Problem = None,
    exclude: choices.Exclude = None,
    common: choices.Common = False,
) -> None:
    """Write the findings, charts, tests and provenance as one HTML file that works offline."""
    from ..analysis.comparison import compare
    from ..analysis.report import save_report
    from ..analysis.report.sections import build_report

    overall = compare(
        store, [], reference, campaign=campaign, problem=problem, exclude=exclude, common=common
    )
    report = build_report(overall, by)
    print(save_report(report, out))
    if charts:
        report.save_charts(charts)
    print_notes(overall)
    raise typer.Exit(1 if overall.contradictions else 0)
