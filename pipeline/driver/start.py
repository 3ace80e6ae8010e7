"""From a campaign as the user names it to a driver that is ready to start."""

import os
import re
import warnings
from collections.abc import Sequence
from dataclasses import replace

from ...problems import InputError
from ...storage.store import Location, Store
from ..definition.campaign import Campaign
from ..definition.design import Design, resolve
from ..planning.history import labels_named, recognise
from .driver import Driver
from .progress import Progress


def prepare(
    campaign: Campaign | Location,
    count: int | None = None,
    memory_limit: float | None = None,
    cpus: int | None = None,
) -> Design:
    """Read and check everything that can be checked before any process starts."""
    require_positive(count=count, cpus=cpus)
    with warnings.catch_warnings(record=True, action="always", category=UnicodeWarning) as doubts:
        campaign = campaign if isinstance(campaign, Campaign) else Campaign.read(campaign)
    if memory_limit is not None:
        campaign = Campaign(**dict(campaign) | {"memory_limit": memory_limit})
    design = resolve(campaign, count)
    return replace(design, notes=[*(str(doubt.message) for doubt in doubts or ()), *design.notes])


def require_positive(**options: int | None) -> None:
    for name, value in options.items():
        if value is not None and not (isinstance(value, int) and value >= 1):
            raise InputError(f"{name} is {value!r}, but must be a whole number from 1.")


def store_location(design: Design, out: Location | None) -> str:
    if out is not None:
        return os.fspath(out)
    return "results/" + (re.sub(r"[^\w.-]+", "-", design.campaign.name).strip(".-") or "campaign")


def start_driver(
    design: Design, out: Location | None, progress: Progress, retry_failed: bool, again: Sequence[str] = ()
) -> Driver:
    labels_named(again, design.variants)  # refuse a wrong one before a store is made
    for layout in design.layouts:
        progress.say(layout)
    for note in design.notes:
        progress.warn(note)
    store = Store.create(store_location(design, out))
    return Driver(recognise(design, store, again), store, progress, retry_failed)
