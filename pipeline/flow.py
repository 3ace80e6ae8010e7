"""`shopbench.run`, and the Prefect flow for deployments, `shopbench.pipeline.flow:campaign_flow`.

The flow is defined in `orchestration.py` and imported on first use, so that an inline run loads neither
Prefect nor Ray.
"""

import os
import re
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

from ..problems import InputError
from ..storage.store import Store
from .campaign import Campaign
from .design import Design, resolve
from .driver import Driver, Outcome
from .progress import Progress
from .signals import handling, interrupt

if TYPE_CHECKING:
    from .orchestration import campaign_flow as campaign_flow

Location = str | os.PathLike[str]


def run(
    campaign: Campaign | Location,
    out: Location | None = None,
    *,
    address: str | None = None,
    cpus: int | None = None,
    count: int | None = None,
    inline: bool = False,
    retry_failed: bool = False,
    memory_limit: float | None = None,
    report: bool = True,
    progress: bool = True,
) -> Outcome:
    """Do the runs of a campaign that the store lacks, rank them and write the report.

    Ctrl-C and SIGTERM save what is finished and then raise `KeyboardInterrupt`.

    Args:
        campaign: A `Campaign`, a campaign file, or a bundled campaign's name.
        out: The store: a folder or an `s3://` prefix. By default results/ and the campaign's name.
        address: A Ray cluster. By default RAY_ADDRESS, or else one that lasts for this call.
        cpus: The most CPUs to use.
        count: Instances per class, in place of the campaign's numbers.
        inline: Run in this process, without Ray or Prefect. Nothing then kills a run that passes a limit.
        retry_failed: Also do again the runs that are stored as failed.
        memory_limit: MB for one run, in place of the campaign's limit.
        report: Whether to write report.html into the store.
        progress: Whether to show progress on standard error.
    """
    if inline and address:
        raise InputError("An inline run uses no cluster: give inline or address, not both.")
    design = prepare(campaign, count, memory_limit, cpus)
    driver = start_driver(design, out, Progress(progress), retry_failed)
    with handling(interrupt), ExitStack() as stack:
        if inline:
            from .execution.inline import InlineWorkers

            for stage in driver.stages(InlineWorkers(design.setup), report):
                stage()
            return driver.outcome

        from .services.prefect_api import prefect_api
        from .services.ray_cluster import ray_workers

        driver.progress.say("Starting Prefect and Ray.")
        wait_for_prefect = stack.enter_context(prefect_api())
        workers = stack.enter_context(ray_workers(design.setup, address, cpus, driver.progress.warn))

        from .orchestration import orchestrate

        wait_for_prefect()
        orchestrate(driver, workers, report)
    return driver.outcome


def prepare(
    campaign: Campaign | Location,
    count: int | None = None,
    memory_limit: float | None = None,
    cpus: int | None = None,
) -> Design:
    """Read and check everything that can be checked before any process starts."""
    for name, value in (("count", count), ("cpus", cpus)):
        if value is not None and not (isinstance(value, int) and value >= 1):
            raise InputError(f"{name} is {value!r}, but must be a whole number from 1.")
    if not isinstance(campaign, Campaign):
        campaign = Campaign.read(campaign)
    if memory_limit is not None:
        campaign = Campaign(**dict(campaign) | {"memory_limit": memory_limit})
    return resolve(campaign, count)


def store_location(design: Design, out: Location | None) -> str:
    if out is not None:
        return os.fspath(out)
    return "results/" + (re.sub(r"[^\w.-]+", "-", design.campaign.name).strip(".-") or "campaign")


def start_driver(design: Design, out: Location | None, progress: Progress, retry_failed: bool) -> Driver:
    for note in design.notes:
        progress.warn(note)
    return Driver(design, Store.create(store_location(design, out)), progress, retry_failed)


def __getattr__(name: str) -> Any:
    if name != "campaign_flow":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .orchestration import campaign_flow

    return campaign_flow
