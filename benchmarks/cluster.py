"""A Prefect server and Ray nodes on this machine that outlive a driver, for benchmarks and tests to share."""

import os
import secrets
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil

from shopbench.algorithms.kernels.cache import cache_root
from shopbench.pipeline.execution.isolation.processes import kill_tree, tree
from shopbench.pipeline.services import environment
from shopbench.pipeline.services.prefect_api import private_server
from shopbench.pipeline.services.ray_cluster import private_cluster

from .hosts import ADDRESS, Host

_NODE = """
import sys
from ray._private.node import Node
from ray._private.parameter import RayParams

settings = dict(num_cpus=int(sys.argv[3]), num_gpus=0, object_store_memory=100_000_000, node_ip_address=sys.argv[2])
ports = dict(node_manager_port=0, min_worker_port=0, max_worker_port=0, dashboard_agent_listen_port=None)
# Nodes that start at once would choose the same names.
sockets = dict(plasma_store_socket_name=f"{sys.argv[4]}/plasma", raylet_socket_name=f"{sys.argv[4]}/raylet")
node = Node(RayParams(gcs_address=sys.argv[1], include_log_monitor=False, **settings, **ports, **sockets), head=False)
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


def quiet_variables(home: Path) -> dict[str, str]:
    """An environment in which Ray and Prefect send nothing out, and Ray asks no cloud's metadata service."""
    (home / "ray_bootstrap_config.yaml").write_text("{}")
    plain = {name: value for name, value in os.environ.items() if not name.lower().endswith("_proxy")}
    return plain | {
        "HOME": str(home),
        "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}",
        "SHOPBENCH_CACHE": str(cache_root()),
        "RAY_AUTH_MODE": "token",
        "RAY_AUTH_TOKEN": secrets.token_hex(32),
        "RAY_USAGE_STATS_ENABLED": "0",
        "RAY_USAGE_STATS_REPORT_URL": "disabled:",
        "DO_NOT_TRACK": "1",
        "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
        "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
        "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
    }


@contextmanager
def started(*command: object, **options: Any) -> Iterator[subprocess.Popen[Any]]:
    """A server, which is killed at the end with all that it has started."""
    with subprocess.Popen([*map(str, command)], **options) as process:
        try:
            yield process
        finally:
            kill_tree(process.pid)


@contextmanager
def bridge_services() -> Iterator[dict[str, str]]:
    """Like `services`, but the head has no CPU, listens on the hosts' bridge, and keeps Ray's own timeouts."""
    password = f"shopbench:{secrets.token_hex(16)}"
    with tempfile.TemporaryDirectory(dir="/tmp", ignore_cleanup_errors=True) as home, ExitStack() as stack:
        url, wait = stack.enter_context(private_server(password))
        variables = quiet_variables(Path(home)) | {"RAY_TMPDIR": home, "PYTHONUNBUFFERED": "1"}
        command = ["ray", "start", "--head", "--block", "--num-cpus=0", f"--node-ip-address={ADDRESS}"]
        command += ["--include-dashboard=false", "--object-store-memory=100000000"]
        head = stack.enter_context(started(*command, env=variables, stdout=subprocess.PIPE, text=True))
        if not any("--block" in line for line in head.stdout):
            raise RuntimeError("Ray's head did not start.")
        wait()
        yield variables | {
            "PREFECT_API_URL": url,
            "PREFECT_API_AUTH_STRING": password,
            "RAY_ADDRESS": f"{ADDRESS}:6379",
        }


class ExtraNode:
    """A node that joins the cluster in `variables`, from `host` or else on loopback."""

    def __init__(self, variables: Mapping[str, str], host: Host | None = None, cpus: int = 1) -> None:
        prefix, address = (host.prefix, host.address) if host else ([], "127.0.0.1")
        command = [*prefix, sys.executable, "-c", _NODE, variables["RAY_ADDRESS"], address, str(cpus)]
        self.host, self._sockets = host, tempfile.TemporaryDirectory(dir="/tmp")
        command.append(self._sockets.name)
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
        self._sockets.cleanup()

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
