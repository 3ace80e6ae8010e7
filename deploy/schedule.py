"""Serve a Prefect deployment that runs a campaign on a schedule.

    python deploy/schedule.py CAMPAIGN STORE --cron "0 2 * * *"

The addresses and secrets come from the environment, never from parameters, which Prefect stores:
PREFECT_API_URL with PREFECT_API_AUTH_STRING or PREFECT_API_KEY, and RAY_ADDRESS with RAY_AUTH_TOKEN.
"""

import argparse
import os


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("campaign")
    parser.add_argument("store")
    when = parser.add_mutually_exclusive_group(required=True)
    when.add_argument("--cron", help="a cron expression, in UTC")
    when.add_argument("--interval", type=int, metavar="SECONDS")
    parser.add_argument("--name", default="scheduled", help="the deployment's name")
    options = parser.parse_args()
    os.environ.setdefault("DO_NOT_TRACK", "1")
    os.environ.setdefault("RAY_AUTH_MODE", "token")

    from prefect import serve
    from prefect.client.schemas.objects import ConcurrencyLimitConfig, ConcurrencyLimitStrategy
    from prefect.types.entrypoint import EntrypointType

    from shopbench.pipeline.flow import campaign_flow

    deployment = campaign_flow.to_deployment(
        options.name,
        cron=options.cron,
        interval=options.interval,
        parameters={"campaign": options.campaign, "out": options.store},
        concurrency_limit=ConcurrencyLimitConfig(
            limit=1, collision_strategy=ConcurrencyLimitStrategy.CANCEL_NEW
        ),
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
    serve(deployment, limit=1)


if __name__ == "__main__":
    main()
