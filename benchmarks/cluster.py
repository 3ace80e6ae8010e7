"""A Prefect server and Ray nodes on loopback that outlive a driver, for benchmarks and tests to share."""

import os
import secrets
import signal
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress

import psutil

from shopbench.pipeline.execution.isolation.processes import kill_tree, tree
from shopbench.pipeline.services import environment
from shopbench.pipeline.services.prefect_api import private_server
from shopbench.pipeline.services.ray_cluster import private_cluster

_NODE = """
import sys
from ray._private.node import Node
from ray._private.parameter import RayParams

settings = dict(num_cpus=1, num_gpus=0, object_store_memory=100_000_000, node_manager_port=0)
ports = dict(min_worker_port=0, max_worker_port=0, dashboard_agent_listen_port=None)
node = Node(RayParams(gcs_address=sys.argv[1], include_log_monitor=False, **settings, **ports), head=False)
print(node.node_id, flush=True)
sys.stdin.read()
"""
# Ray takes about 20 s by default to be sure that a node is dead.
_QUICK_HEALTH_CHECKS = {"RAY_health_check_initial_delay_ms": "1000", "RAY_health_check_period_ms": "500"}


@contextmanager
def services(cpus: int) -> Iterator[dict[str, str]]:
    """A Ray head, to which this process is connected, and a Prefect server. Gives a driver's environment."""
    password = f"shopbench:{secrets.token_hex(16)}"
    with private_server(password) as (url, wait), environment(_QUICK_HEALTH_CHECKS), private_cluster(cpus):
        import ray

        wait()
        yield os.environ | {
            "PREFECT_API_URL": url,
            "PREFECT_API_AUTH_STRING": password,
            "RAY_ADDRESS": ray.get_runtime_context().gcs_address,
            "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
        }


class ExtraNode:
    """A node with one CPU that joins the cluster in `variables`."""

    def __init__(self, variables: Mapping[str, str]) -> None:
        command = [sys.executable, "-c", _NODE, variables["RAY_ADDRESS"]]
        pipe, quiet = subprocess.PIPE, subprocess.DEVNULL
        self.process = subprocess.Popen(
            command, stdin=pipe, stdout=pipe, stderr=quiet, env=variables, text=True
        )

    def wait(self) -> str:
        """Its id, once it has joined."""
        assert self.process.stdout is not None
        if not (node_id := self.process.stdout.readline().strip()):
            raise RuntimeError("The node did not start.")
        return node_id

    def kill(self) -> None:
        """SIGKILL for all its processes, as when a machine is taken away."""
        kill_tree(self.process.pid)
        self.process.communicate()

    @contextmanager
    def frozen(self) -> Iterator[None]:
        """Its processes stand still, so that it answers nothing and closes no connection."""
        processes = tree(self.process.pid)
        try:
            _signal(processes, signal.SIGSTOP)
            yield
        finally:
            _signal(processes, signal.SIGCONT)


def _signal(processes: list[psutil.Process], number: int) -> None:
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.send_signal(number)
