"""The driver's end of a Ray cluster: one streaming task for each piece of work."""

import os
import pickle
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from importlib import import_module
from importlib.metadata import distributions, version
from typing import Any

import ray
from ray.exceptions import OutOfMemoryError, RayError, RayTaskError

from ...problems import InputError, Status
from ..definition.worker_setup import Setup
from .pool import Flight, Loss, Report

_VERSION_SEEN = "SHOPBENCH_WORKER_VERSION"
_CENSUS_SECONDS = 2.0
_LEAST_IN_FLIGHT = 4  # so that an autoscaler sees demand even while there are no CPUs


def _define_task() -> Any:
    """A nested function is sent by value, so it starts even where shopbench is absent or differs."""

    def shopbench(wanted: str, setup: list[Any], work: bytes) -> Iterator[Any]:
        if not (found := os.environ.get(_VERSION_SEEN)):  # looking it up takes milliseconds
            found = next((each.version for each in distributions(name="shopbench")), "")
            os.environ[_VERSION_SEEN] = found
        if found == wanted:
            serve = import_module("shopbench.pipeline.execution.ray_task").serve
            with closing(serve(setup[0], work)) as messages:
                for message in messages:  # noqa: UP028 (Ray sends values in, which a list cannot take)
                    yield message
        else:
            yield ray.get_runtime_context().get_node_id(), found

    return ray.remote(max_retries=0)(shopbench)  # the driver retries, and only what has not come back


class RayPool:
    """Ray must be connected. With `most_cpus`, the work in flight never takes more than that."""

    def __init__(self, setup: Setup, most_cpus: int | None, warn: Callable[[str], None]) -> None:
        self._setup = ray.put(pickle.dumps(setup))
        self._most_cpus, self._warn = most_cpus, warn
        self._task, self._version = _define_task(), version("shopbench")
        self._flights: dict[Any, Flight] = {}
        self._waiting: list[Flight] = []
        self._taken = 0  # CPUs, by the flights that Ray has
        self._refused: dict[str, str] = {}  # by node id: why
        self._widest = max(variant.cpus for variant in setup.variants)
        self._count_cpus()
        if self._widest > self._largest_node:
            warn(f"Waiting for a Ray node with {self._widest} or more CPUs to join.")

    def cpus(self) -> int:
        if time.monotonic() > self._counted + _CENSUS_SECONDS:
            self._count_cpus()
        return min(self._cpus, self._most_cpus or self._cpus)

    def has_room(self) -> bool:
        """As much again as the cluster can run waits in Ray, which hides latency and feeds an autoscaler."""
        room = self._most_cpus or max(2 * self.cpus(), _LEAST_IN_FLIGHT)
        return not self._waiting and self._taken < room

    def submit(self, flight: Flight) -> None:
        cpus = flight.work.cpus
        if self._most_cpus and self._taken + cpus > self._most_cpus:
            self._waiting.append(flight)
            return
        options: dict[str, Any] = {} if cpus == 1 else {"num_cpus": cpus}
        if self._refused:
            options["label_selector"] = {"ray.io/node-id": f"!in({','.join(sorted(self._refused))})"}
        task = self._task.options(**options) if options else self._task
        self._flights[task.remote(self._version, [self._setup], pickle.dumps(flight.work))] = flight
        self._taken += cpus

    def poll(self, seconds: float) -> list[Report]:
        reports: list[Report] = []
        ray.wait(list(self._flights), timeout=seconds)
        while self._flights and (
            ready := ray.wait(list(self._flights), num_returns=len(self._flights), timeout=0)[0]
        ):
            reports += [report for stream in ready for report in self._receive(stream)]
        waiting, self._waiting = self._waiting, []
        for flight in waiting:
            self.submit(flight)
        return reports

    def cancel(self) -> None:
        for stream in self._flights:
            ray.cancel(stream)
        self._flights, self._waiting, self._taken = {}, [], 0

    def _receive(self, stream: Any) -> list[Report]:
        flight = self._flights[stream]
        try:
            message = ray.get(next(stream))
        except StopIteration:
            message = None
        except RayTaskError:
            raise
        except RayError as error:
            status = Status.OUT_OF_MEMORY if isinstance(error, OutOfMemoryError) else Status.CRASHED
            message = Loss(status, str(error).strip().partition("\n")[0])
        if isinstance(message, InputError):
            raise message
        if message is None or isinstance(message, tuple):
            self._taken -= self._flights.pop(stream).work.cpus
        if isinstance(message, tuple) and not isinstance(message, Loss):
            self._refuse(*message)
            self._waiting.append(flight)
            return []
        return [(flight, message)]

    def _refuse(self, node_id: str, found: str) -> None:
        if node_id in self._refused:
            return
        host = next((node["NodeManagerAddress"] for node in ray.nodes() if node["NodeID"] == node_id), "gone")
        has = f"shopbench {found}" if found else "no shopbench"
        fault = f"Ray node {node_id[:8]} ({host}) has {has}, but the driver has version {self._version}."
        self._refused[node_id] = fault
        self._count_cpus()
        self._warn(f"{fault} The node is refused, and gets no work.")

    def _count_cpus(self) -> None:
        nodes = [node for node in ray.nodes() if node["Alive"] and node["NodeID"] not in self._refused]
        sizes = [int(node["Resources"].get("CPU", 0)) for node in nodes]
        self._cpus, self._largest_node, self._counted = sum(sizes), max(sizes, default=0), time.monotonic()
        if self._refused and not self._cpus:
            *_, fault = self._refused.values()
            raise InputError(f"{fault} No other node is left. Install the same version on every node.")
