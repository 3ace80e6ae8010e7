"""`shopbench query`."""

from typing import Annotated

import typer

from . import choices
from .output import Format, print_remarks, print_table

_MOST_ROWS = 1000


def command(
    store: choices.Store,
    sql: Annotated[
        str, typer.Argument(help="A SELECT over planned, runs, instances, campaigns, plans or environments.")
    ],
    output_format: choices.OutputFormat = Format.TABLE,
    campaign: choices.Campaign = None,
    problem: choices.Problem = None,
) -> None:
    """Ask a store anything, in SQL. The table planned has one campaign's runs, under their present labels."""
    from ..analysis.reading.query import query

    answer = query(store, sql, campaign, problem)
    shown = answer.head(_MOST_ROWS) if output_format == Format.TABLE else answer
    print_table(shown, output_format)
    if shown.height < answer.height:
        print_remarks(
            "Note:",
            [f"These are the first {_MOST_ROWS:,} of {answer.height:,} rows. --format csv prints all."],
        )
