"""`shopbench compact`."""

from . import choices
from .output import print_text


def command(store: choices.Store) -> None:
    """Join a store's small files and drop replaced rows. It is safe beside a running campaign."""
    from ..storage.store import Store

    opened = Store.open(store)
    before = len(opened.files())
    opened.compact()
    print_text(f"Files in {opened.location}: {before:,} before, {len(opened.files()):,} now.")
