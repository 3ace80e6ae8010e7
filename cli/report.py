"""`shopbench report`."""

from pathlib import Path
from typing import Annotated

import typer

from . import choices
from .output import print_notes
from .pairs import chosen_levels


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
    where: choices.Where = None,
    only: choices.Only = None,
    versions: choices.Versions = False,
) -> None:
    """Write the findings, charts, tests and provenance as one HTML file that works offline."""
    from ..analysis.ranking.rank import open_results
    from ..analysis.report import write_report

    results = open_results(store, campaign, problem, exclude, chosen_levels(where), only, versions)
    place, overall = write_report(results, by, reference, common, out, charts)
    print(place)
    print_notes(overall)
    raise typer.Exit(1 if overall.contradictions else 0)
