"""A campaign as a Prefect flow: each stage is a task, and the ranking is an artifact."""

from collections.abc import Callable

from prefect import State, flow
from prefect.states import Cancelled

from .driver.driver import Driver
from .driver.orchestration import Orchestration, StoppedError
from .driver.progress import Progress
from .driver.start import prepare, start_driver
from .execution.pool import Pool
from .services.ray_cluster import ray_pool

_FLOW_NAME = "shopbench"
_STOPPED = "Stopped. The finished runs are stored, and the next start does the rest."


@flow(name=_FLOW_NAME, flow_run_name="{campaign}")
def campaign_flow(
    campaign: str,
    out: str,
    address: str | None = None,
    cpus: int | None = None,
    count: int | None = None,
    retry_failed: bool = False,
) -> dict[str, int] | State[None]:
    """Do a campaign's missing runs, rank them and write the report.

    Args:
        campaign: A campaign file, or a bundled campaign's name.
        out: The store: a folder or an s3:// prefix.
        address: A Ray cluster, whose token comes from the environment. By default a temporary one.
        cpus: The most CPUs to use.
        count: Instances per class, in place of the campaign's numbers.
        retry_failed: Also do again the runs that are stored as failed.
    """
    design = prepare(campaign, count, cpus=cpus)
    driver = start_driver(design, out, Progress(visible=False), retry_failed)
    try:
        with ray_pool(driver.design.setup, address, cpus, driver.progress.warn) as pool:
            Orchestration(driver, driver.stages(pool, report=True)).run()
    except KeyboardInterrupt:
        if not driver.cancelled.is_set():
            raise
        return Cancelled(message=_STOPPED)
    outcome = driver.outcome
    if outcome.failed:
        raise RuntimeError(
            f"{outcome.failed:,} runs have failed; `shopbench status {outcome.store}` says why."
        )
    return {"planned": outcome.planned, "executed": outcome.executed}


def orchestrate(driver: Driver, pool: Pool, report: bool) -> None:
    """The same flow around a driver and workers that exist already, which Prefect must not store or walk."""

    def in_a_flow(tasks: Callable[[], None]) -> None:
        def stages(campaign: str, out: str) -> State[None] | None:
            try:
                tasks()
            except StoppedError:
                return Cancelled(message=_STOPPED)
            return None

        named = flow(name=_FLOW_NAME, flow_run_name="{campaign}", retries=0)(stages)
        named(driver.design.campaign.name, driver.outcome.store, return_state=True)

    Orchestration(driver, driver.stages(pool, report)).run(in_a_flow)
