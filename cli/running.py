"""What the commands that do runs share."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

import typer

_INTERRUPTED = 130

Campaign = Annotated[str, typer.Argument(help="A campaign file, or a bundled campaign's name.")]
Out = Annotated[
    str | None, typer.Option(metavar="STORE", help="A folder or an s3:// prefix; by default results/NAME.")
]
Address = Annotated[
    str | None,
    typer.Option(metavar="RAY", help="A Ray cluster; by default RAY_ADDRESS, or else a temporary one."),
]
Cpus = Annotated[int | None, typer.Option(metavar="N", help="The most CPUs to use.")]
Count = Annotated[
    int | None, typer.Option(metavar="N", help="Instances per class, in place of the campaign's.")
]
Inline = Annotated[
    bool, typer.Option("--inline", help="Run in this process, without Ray, Prefect or enforced limits.")
]


@contextmanager
def interruptible() -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        print("Interrupted. The finished runs are stored; the same command does the rest.", file=sys.stderr)
        raise typer.Exit(_INTERRUPTED) from None
