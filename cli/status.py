"""`shopbench status`."""

from . import choices
from .output import Format, print_table, print_text


def command(store: choices.Store) -> None:
    """Show how far a store's campaigns have come, and why runs have failed."""
    import polars as pl

    from ..analysis.reading.status import progress, studies, without_schedule
    from ..storage.store import Store

    opened = Store.open(store)
    runs, instances = (
        opened.scan(table).select(pl.len()).collect().item() for table in ("runs", "instances")
    )
    files = opened.files()
    megabytes = sum(file.size for file in files) / 1e6
    print_text(
        f"{opened.location}: runs {runs:,}, instances {instances:,}, files {len(files):,}, {megabytes:,.1f} MB",
        "bold",
    )
    if campaigns := studies(opened):
        print_table(progress(campaigns), Format.TABLE)
    if len(unsolved := without_schedule(campaigns)):
        print_text("")
        print_text("Runs without a schedule, and the first of each kind", "bold")
        print_table(unsolved, Format.TABLE)
