"""The options that the commands which read results share."""

from typing import Annotated

import typer

from .output import Format

Store = Annotated[str, typer.Argument(help="A results folder or an s3:// prefix.", show_default=False)]
By = Annotated[
    str | None,
    typer.Option(
        metavar="NAMES", help="Instance factors or algorithm parameters, such as jobs,machines; or budget."
    ),
]
Reference = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="Measure deviations from: optimum (else the best found), best, best-known, or a label.",
    ),
]
Campaign = Annotated[str | None, typer.Option(metavar="NAME", help="By default, the campaign started last.")]
Problem = Annotated[str | None, typer.Option(metavar="NAME", help="Join all campaigns on this problem.")]
Exclude = Annotated[
    list[str] | None,
    typer.Option(
        metavar="LABEL", help="Let it only supply the reference. Repeat for more; '' excludes none."
    ),
]
Common = Annotated[bool, typer.Option("--common", help="Use only the instances that every algorithm solved.")]
Where = Annotated[
    list[str] | None,
    typer.Option(
        metavar="FACTOR=LEVELS", help="Use only these instances, such as jobs=50,100. Repeat for more."
    ),
]
Only = Annotated[
    list[str] | None,
    typer.Option(
        metavar="LABEL", help="Only this algorithm, or those that match, as in 'ig*'. Repeat for more."
    ),
]
Versions = Annotated[
    bool, typer.Option("--versions", help="Also rank each algorithm's earlier versions, and test each edit.")
]
OutputFormat = Annotated[
    Format, typer.Option("--format", case_sensitive=False, help="How to print the table.")
]
