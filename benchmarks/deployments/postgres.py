"""schedule.py against Prefect on PostgreSQL, with a restart of the server in the middle of a scheduled run."""

import shutil
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import httpx

import shopbench

from ..cluster import quiet_variables, started
from .support import DEPLOY, call, require, succeeds, wait_until, write_campaign

_RUNS = 2000
_OUTAGE_SECONDS = 20
_LEASE_SECONDS = 240  # by then a run that held a lease would have tried to renew it


def trial(folder: Path) -> str:
    programs, data = max(Path("/usr/lib/postgresql").glob("*/bin")), folder / "database"
    data.mkdir()
    shutil.chown(data, "postgres")
    call(programs / "initdb", "--auth=trust", "--no-sync", data, user="postgres", cwd=folder)
    write_campaign(folder, _RUNS)
    url = "http://127.0.0.1:4200/api"
    variables = quiet_variables(folder) | {
        "PREFECT_API_URL": url,
        "PREFECT_API_AUTH_STRING": "trial:made-up",
        "PREFECT_SERVER_API_AUTH_STRING": "trial:made-up",
        "PREFECT_SERVER_DATABASE_CONNECTION_URL": "postgresql+asyncpg://postgres@127.0.0.1/postgres",
    }

    def ask(what: str) -> list[dict]:
        try:
            return httpx.post(f"{url}/{what}/filter", auth=("trial", "made-up"), trust_env=False).json()
        except httpx.TransportError:
            return []

    with ExitStack() as stack:
        log = stack.enter_context((folder / "log").open("w"))
        here = {"env": variables, "cwd": folder, "stdout": log, "stderr": log}
        stack.enter_context(started(programs / "postgres", "-D", data, "-k", data, user="postgres", **here))
        wait_until(lambda: succeeds(programs / "pg_isready", "-h", "127.0.0.1"))
        server = "prefect", "server", "start", "--no-ui", "--host=127.0.0.1"
        with started(*server, **here):
            wait_until(lambda: ask("block_types"))
            schedule = sys.executable, DEPLOY / "schedule.py", "c.toml", "store", "--interval=20"
            serving = stack.enter_context(started(*schedule, **here))
            wait_until(lambda: list(folder.glob("store/runs/*.parquet")), 240)
            [run] = [each for each in ask("flow_runs") if each["state_type"] == "RUNNING"]
            began = time.monotonic()
        time.sleep(_OUTAGE_SECONDS)
        stack.enter_context(started(*server, **here))
        time.sleep(began + _LEASE_SECONDS - time.monotonic())
        (folder / "gate").touch()

        def end() -> str | None:
            states = [each["state_type"] for each in ask("flow_runs") if each["id"] == run["id"]]
            return next((state for state in states if state != "RUNNING"), None)

        require((state := wait_until(end)) == "COMPLETED", f"The flow run ended as {state}.")
        require(serving.poll() is None, "schedule.py has ended.")
        keys = {each["key"] for each in ask("artifacts") if each["flow_run_id"] == run["id"]}
        require(keys == {"shopbench-progress", "shopbench-ranking"}, f"Its artifacts are {keys}.")
    require(
        shopbench.scan(folder / "store").filter(status="feasible").collect().height == _RUNS,
        "Runs are missing.",
    )
    return (
        f"The scheduled run outlasted a restart of the server, stored {_RUNS:,} runs, and ended as completed."
    )
