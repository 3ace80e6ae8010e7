"""`shopbench.run`. An inline run loads neither Prefect nor Ray."""

from collections.abc import Sequence
from contextlib import ExitStack

from ..problems import InputError
from ..storage.store import Location
from .definition.campaign import Campaign
from .driver.driver import Outcome
from .driver.progress import Progress
from .driver.start import prepare, start_driver
from .services.signals import handling, interrupt


def run(
    campaign: Campaign | Location,
    out: Location | None = None,
    *,
    address: str | None = None,
    cpus: int | None = None,
    count: int | None = None,
    inline: bool = False,
    retry_failed: bool = False,
    again: str | Sequence[str] = (),
    memory_limit: float | None = None,
    report: bool = True,
    progress: bool = True,
) -> Outcome:
    """Do the runs of a campaign that the store lacks, rank them and write the report.

    Args:
        campaign: A `Campaign`, a campaign file, or a bundled campaign's name.
        out: The store: a folder or an `s3://` prefix. By default results/ and the campaign's name.
        address: A Ray cluster. By default RAY_ADDRESS, or else one that lasts for this call.
        cpus: The most CPUs to use.
        count: Instances per class, in place of the campaign's numbers.
        inline: Run in this process, without Ray or Prefect. Nothing then kills a run that passes a limit.
        retry_failed: Also do again the runs that are stored as failed.
        again: Labels of algorithms whose runs are all done again, or "*" for all. The new runs count.
        memory_limit: MB for one run, in place of the campaign's limit.
        report: Whether to write report.html into the store.
        progress: Whether to show progress on standard error.

    Returns:
        An `Outcome`. A run that fails is stored and counted there, and raises nothing.

    Raises:
        InputError: The campaign or an argument is wrong.
        OSError: The store cannot be written, or Ray or Prefect cannot be reached.
        KeyboardInterrupt: After Ctrl-C, SIGTERM or a cancellation in Prefect. What was finished is saved.

    Examples:
        >>> outcome = shopbench.run("quickstart", "results", count=1, inline=True, report=False)
        >>> outcome.planned, outcome.failed
        (176, 0)
    """
    if inline and address:
        raise InputError("An inline run uses no cluster: give inline or address, not both.")
    design = prepare(campaign, count, memory_limit, cpus)
    if inline:
        design.require_loadable_here()
    driver = start_driver(
        design, out, Progress(progress), retry_failed, [again] if isinstance(again, str) else again or ()
    )
    with handling(interrupt), ExitStack() as stack:
        if inline:
            from .execution.inline_pool import InlinePool

            for stage in driver.stages(InlinePool(driver.design.setup), report):
                stage()
            return driver.outcome

        from .services.prefect_api import prefect_api
        from .services.ray_cluster import ray_pool

        driver.progress.say("Starting Prefect and Ray.")
        wait_for_prefect = stack.enter_context(prefect_api())
        pool = stack.enter_context(ray_pool(driver.design.setup, address, cpus, driver.progress.warn))

        from .flow import orchestrate

        wait_for_prefect()
        orchestrate(driver, pool, report)
    return driver.outcome
