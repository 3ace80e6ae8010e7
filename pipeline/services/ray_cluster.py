"""Connecting to the user's Ray cluster, or starting one that is private to this process."""

import logging
import os
import secrets
import shutil
import site
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from pathlib import Path

import psutil

from ...problems import InputError
from ..definition.worker_setup import Setup
from ..execution.allowance import usable_bytes, usable_cpus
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
_OBJECT_STORE_BYTES = 80_000_000, 500_000_000  # Ray's least, and our most
_NODE_SECONDS = 10  # for a node on this machine that is still starting
_ON_A_NODE = (
    "A campaign's driver must run on a node of the cluster. Send the command with `ray job submit`, or make "
    "this machine a node with `ray start --address HEAD:PORT --num-cpus 0`."
)


@contextmanager
def ray_pool(
    setup: Setup, address: str | None, cpus: int | None, warn: Callable[[str], None]
) -> Iterator[Pool]:
    """Workers on the cluster that Ray is connected to, or at `address` or RAY_ADDRESS, or on a new one."""
    address = address or os.environ.get("RAY_ADDRESS") or "local"
    cluster: AbstractContextManager[None]
    can_grow = True
    if "ray" in sys.modules and sys.modules["ray"].is_initialized():
        if sys.modules["ray"].util.client.ray.is_connected():
            raise InputError(f"This program has joined Ray through Ray Client (ray://). {_ON_A_NODE}")
        cluster, limit = nullcontext(), cpus
    elif address != "local":
        cluster, limit = _joined(address), cpus
    else:
        cpus = cpus or usable_cpus()
        cluster, limit, can_grow = private_cluster(cpus), None, False
    widest = max(setup.variants, key=lambda variant: variant.cpus)
    if cpus and widest.cpus > cpus:
        raise InputError(f"{widest.label} asks for {widest.cpus} CPUs, but the campaign may use only {cpus}.")
    with cluster:
        from ..execution.on_ray.ray_pool import RayPool

        pool = RayPool(setup, limit, warn, can_grow)
        try:
            yield pool
        finally:
            pool.cancel()  # the cluster may outlast the campaign


@contextmanager
def private_cluster(cpus: int) -> Iterator[None]:
    """A cluster on loopback that needs a token, sends nothing out, and leaves no process or file behind."""
    short = len(tempfile.gettempdir()) <= _LONGEST_FOLDER
    folder = tempfile.mkdtemp(prefix="shopbench-", dir=None if short else "/tmp")
    # Only this file, in the HOME of Ray's processes, keeps them from asking cloud metadata services.
    Path(folder, "ray_bootstrap_config.yaml").write_text("{}")
    own_token = {"RAY_AUTH_TOKEN", "RAY_AUTH_TOKEN_PATH"} & set(os.environ)
    secured = {"RAY_AUTH_MODE": "token"} | ({} if own_token else {"RAY_AUTH_TOKEN": _TOKEN})
    # `pip install --user` puts Ray itself below the real HOME.
    homes = {"HOME": folder, REAL_HOME: str(Path.home()), "PYTHONUSERBASE": site.getuserbase()}
    least, most = _OBJECT_STORE_BYTES
    started: list[psutil.Process] = []
    with environment(unless_set(_DEFAULTS | _USUAL_PRIORITY | secured)):
        import ray

        others = set(psutil.Process().children())
        try:
            with postponed(), _loopback_only(), environment(homes):
                try:
                    ray.init(
                        address="local",
                        num_cpus=cpus,
                        num_gpus=0,
                        object_store_memory=max(least, min(most, usable_bytes() // 10)),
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
            f"The Ray address is {address}, but must be the head's host:port (by default port 6379) or auto. "
            + _ON_A_NODE
        )
    with environment(unless_set(_DEFAULTS)):
        import ray
        from ray.exceptions import AuthenticationError

        try:
            with handling(interrupt), _short_search():  # the first also undoes Ray's handler of SIGTERM
                ray.init(address=address, log_to_driver=False, logging_level=logging.ERROR)
        except (AuthenticationError, ConnectionError, RuntimeError, ValueError) as error:
            if "No node info found" in str(error.__cause__):
                raise InputError(
                    f"This machine is no node of the Ray cluster at {address}. {_ON_A_NODE}"
                ) from error
            raise ConnectionError(
                f"Cannot join the Ray cluster at {address}. Check the address, and that RAY_AUTH_TOKEN holds "
                f"the cluster's token. Ray says: {error}"
            ) from error
        try:
            yield
        finally:
            with postponed():
                ray.shutdown()


@contextmanager
def _short_search() -> Iterator[None]:
    """Ray looks for a node on this machine for a minute, and has no setting for that alone."""
    from ray._private import services

    search = services.get_node_to_connect_for_driver
    services.get_node_to_connect_for_driver = partial(search, timeout_seconds=_NODE_SECONDS)
    try:
        yield
    finally:
        services.get_node_to_connect_for_driver = search
