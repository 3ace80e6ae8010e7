"""A campaign as a Prefect flow: each stage is a task, and the ranking is an artifact."""

from prefect import flow, get_run_logger, task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE

from .driver.driver import Driver
from .driver.progress import Progress
from .driver.start import prepare, start_driver
from .execution.pool import Pool
from .services.ray_cluster import ray_pool

_FLOW_NAME = "shopbench"


@flow(name=_FLOW_NAME, flow_run_name="{campaign}")
def campaign_flow(
    campaign: str,
    out: str,
    address: str | None = None,
    cpus: int | None = None,
    count: int | None = None,
    retry_failed: bool = False,
) -> dict[str, int]:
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
    with ray_pool(driver.design.setup, address, cpus, driver.progress.warn) as pool:
        _run_stages(driver, pool, report=True)
    outcome = driver.outcome
    if outcome.failed:
        raise RuntimeError(
            f"{outcome.failed:,} runs have failed; `shopbench status {outcome.store}` says why."
        )
    return {"planned": outcome.planned, "executed": outcome.executed}


def orchestrate(driver: Driver, pool: Pool, report: bool) -> None:
    """The same flow around a driver and workers that exist already, which Prefect must not store or walk."""

    def stages(campaign: str, out: str) -> None:
        _run_stages(driver, pool, report)

    named = flow(name=_FLOW_NAME, flow_run_name="{campaign}", retries=0)(stages)
    named(driver.design.campaign.name, driver.outcome.store)


def _run_stages(driver: Driver, pool: Pool, report: bool) -> None:
    driver.progress.logger = get_run_logger()
    for stage in driver.stages(pool, report):
        task(name=stage.__name__, cache_policy=NO_CACHE, retries=0)(stage)()
    if comparison := driver.outcome.comparison:
        description = f"The ranking of {driver.design.campaign.name}"
        create_markdown_artifact(comparison.markdown(), key="shopbench-ranking", description=description)
