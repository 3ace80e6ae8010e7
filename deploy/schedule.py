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
    # `serve` ends, and its run with it, once the server has failed three calls. Each now tries for two hours.
    os.environ.setdefault("PREFECT_CLIENT_MAX_RETRIES", "12")

    from prefect import serve
    from prefect.types.entrypoint import EntrypointType

    from shopbench.pipeline.flow import campaign_flow

    deployment = campaign_flow.to_deployment(
        options.name,
        cron=options.cron,
        interval=options.interval,
        parameters={"campaign": options.campaign, "out": options.store},
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
    # One run at a time. A deployment's own limit is a lease, and a run whose lease a restart has lost is ended.
    serve(deployment, limit=1)


if __name__ == "__main__":
    main()
