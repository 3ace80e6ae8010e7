"""The cores' time in algorithms with a store on a distant S3 server, beside a local store."""

import logging
import tempfile
from pathlib import Path

import boto3
from moto.server import ThreadedMotoServer

import shopbench
from shopbench.pipeline.services import environment

from .cluster import services
from .proxy import Proxy
from .scale import CPUS, busy_share, drive
from .support import s3_variables, sleeping, table

_LATENCY = 0.03
_RUN_SECONDS = 0.05
_SECONDS = 95  # so that the 48th save, after which the files are joined, falls inside


def measure(full: bool) -> str:
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    with (
        tempfile.TemporaryDirectory() as name,
        Proxy(server.get_host_and_port()[1], _LATENCY) as proxy,
        environment(s3_variables(proxy.port)),
        services(CPUS) as variables,
    ):
        boto3.Session().client("s3").create_bucket(Bucket="results")
        repeats = round(_SECONDS * (5 if full else 1) * CPUS / _RUN_SECONDS / 100)
        campaign = sleeping(Path(name), _RUN_SECONDS, instances=100, repeats=repeats)
        rows = []
        for kind, store in (
            ("A local folder", f"{name}/store"),
            (f"S3, {_LATENCY * 1000:.0f} ms away", "s3://results/a"),
        ):
            drive(campaign, store, variables, report=False)
            rows.append((kind, f"{busy_share(store, 'wall_seconds'):.1%}"))
        runs = shopbench.scan(store).collect().height
    server.stop()
    header = ["Store", "The cores' time in algorithms"]
    return (
        f"{table(header, rows)}\n\n"
        f"Each has {runs:,} runs that sleep for {_RUN_SECONDS * 1000:.0f} ms, on {CPUS} workers. The server is moto's."
    )
