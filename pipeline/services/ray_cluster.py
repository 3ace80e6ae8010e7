"""Connecting to the user's Ray cluster, or starting one that is private to this process."""

import logging
import os
import secrets
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from pathlib import Path

import psutil

from ...problems import InputError
from ..definition.worker_setup import Setup
from ..execution.batches import REAL_HOME
from ..execution.isolation.processes import kill_all, tree
from ..execution.pool import Pool
from . import environment, unless_set
from .signals import handling, interrupt, postponed

_DEFAULTS = {
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_USAGE_STATS_REPORT_URL": "disabled:",
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",  # else `uv run` makes Ray upload the working folder
}
_USUAL_PRIORITY = {"RAY_worker_niceness": "0"}  # else workers, and so runs, give way to any other process
_TOKEN = secrets.token_hex(32)  # Ray reads a token once, so all of a process's clusters share it
_LONGEST_FOLDER = 15  # characters, in which the paths of Ray's sockets still fit
_OBJECT_STORE_BYTES = 500_000_000


@contextmanager
def ray_pool(
    setup: Setup, address: str | None, cpus: int | None, warn: Callable[[str], None]
) -> Iterator[Pool]:
    """Workers on the cluster that Ray is connected to, or at `address` or RAY_ADDRESS, or on a new one."""
    address = address or os.environ.get("RAY_ADDRESS") or "local"
    cluster: AbstractContextManager[None]
    if "ray" in sys.modules and sys.modules["ray"].is_initialized():
        cluster, limit = nullcontext(), cpus
    elif address != "local":
        cluster, limit = _joined(address), cpus
    else:
        cpus = cpus or usable_cpus()
        cluster, limit = private_cluster(cpus), None
    widest = max(setup.variants, key=lambda variant: variant.cpus)
    if cpus and widest.cpus > cpus:
        raise InputError(f"{widest.label} asks for {widest.cpus} CPUs, but the campaign may use only {cpus}.")
    with cluster:
        from ..execution.ray_pool import RayPool

        yield RayPool(setup, limit, warn)


@contextmanager
def private_cluster(cpus: int) -> Iterator[None]:
    """A cluster on loopback that needs a token, sends nothing out, and leaves no process or file behind."""
    short = len(tempfile.gettempdir()) <= _LONGEST_FOLDER
    folder = tempfile.mkdtemp(prefix="shopbench-", dir=None if short else "/tmp")
    # Only this file, in the HOME of Ray's processes, keeps them from asking cloud metadata services.
    Path(folder, "ray_bootstrap_config.yaml").write_text("{}")
    own_token = {"RAY_AUTH_TOKEN", "RAY_AUTH_TOKEN_PATH"} & set(os.environ)
    secured = {"RAY_AUTH_MODE": "token"} | ({} if own_token else {"RAY_AUTH_TOKEN": _TOKEN})
    started: list[psutil.Process] = []
    with environment(unless_set(_DEFAULTS | _USUAL_PRIORITY | secured)):
        import ray

        others = set(psutil.Process().children())
        try:
            with postponed(), _loopback_only(), environment({"HOME": folder, REAL_HOME: str(Path.home())}):
                try:
                    ray.init(
                        address="local",
                        num_cpus=cpus,
                        num_gpus=0,
                        object_store_memory=min(_OBJECT_STORE_BYTES, psutil.virtual_memory().total // 10),
                        include_dashboard=False,
                        log_to_driver=False,
                        logging_level=logging.ERROR,
                        _temp_dir=folder,
                    )
                finally:
                    started = [child for child in psutil.Process().children() if child not in others]
            yield
        finally:
            with postponed():
                processes = [each for child in started for each in tree(child.pid)]
                ray.shutdown()
                kill_all(processes)
                shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def _loopback_only() -> Iterator[None]:
    """Ray reads this variable as it is imported, which the user's program may have done already."""
    from ray._private import ray_constants

    before, ray_constants.ENABLE_RAY_CLUSTER = ray_constants.ENABLE_RAY_CLUSTER, False
    try:
        with environment({"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}):
            yield
    finally:
        ray_constants.ENABLE_RAY_CLUSTER = before


@contextmanager
def _joined(address: str) -> Iterator[None]:
    if "://" in address:
        raise InputError(
            f"The Ray address is {address}, but must be the head's host:port (by default port 6379) or auto, "
            "given on a node of the cluster. From elsewhere, send the command with `ray job submit`."
        )
    with environment(unless_set(_DEFAULTS)):
        import ray
        from ray.exceptions import AuthenticationError

        try:
            with handling(interrupt):  # which also undoes the SIGTERM handler that Ray installs
                ray.init(address=address, log_to_driver=False, logging_level=logging.ERROR)
        except (AuthenticationError, ConnectionError, RuntimeError, ValueError) as error:
            raise ConnectionError(
                f"Cannot join the Ray cluster at {address}. Check the address, and that RAY_AUTH_TOKEN holds "
                f"the cluster's token. Ray says: {error}"
            ) from error
        try:
            yield
        finally:
            with postponed():
                ray.shutdown()


def usable_cpus() -> int:
    """Ray's own count heeds a container's quota, but not the affinity that a batch system sets."""
    count = os.cpu_count() or 1
    with suppress(AttributeError):
        count = len(os.sched_getaffinity(0))
    with suppress(OSError, ValueError):
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        count = min(count, max(int(quota) // int(period), 1))
    return count
