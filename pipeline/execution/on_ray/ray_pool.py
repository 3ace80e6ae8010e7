"""The driver's end of a Ray cluster. Each node has a window of its own, so a lost one holds up no other."""

import heapq
import pickle
import time
from collections import defaultdict, deque
from collections.abc import Callable
from importlib.metadata import version
from typing import Any

import ray
from ray._private.state import state as cluster_state

from ....problems import InputError, Status
from ...definition.worker_setup import Setup
from ..pool import Flight, Landing, Loss, Report
from .crew import wait_for_any
from .messages import RELAY_SECONDS
from .nodes import AwayNode, HomeNode, Node
from .scouts import Scouts

_CENSUS_SECONDS = 1.0
_RECALL_SECONDS = 2.0  # work that has waited so long on one node is moved to an idle core of another
_SHUNNED_SECONDS = 5.0  # and the first is then the last to get more, since another job may hold its CPUs
_LEAST_DEMAND = 4  # CPUs, for an autoscaler that has started none yet
_MOST_WAITING = 1000


class RayPool:
    """Ray must be connected. With `most_cpus`, the work in flight never takes more than that.

    A node gets work for twice its CPUs. Half of that waits in Ray, which hides the way to the driver and back.
    """

    is_inline = False

    def __init__(
        self, setup: Setup, most_cpus: int | None, warn: Callable[[str], None], can_grow: bool = True
    ) -> None:
        self._setup, self._version = ray.put(pickle.dumps(setup)), version("shopbench")
        self._most_cpus, self._warn, self._can_grow = most_cpus, warn, can_grow
        self._widest = max(variant.cpus for variant in setup.variants)
        self._home = ray.get_runtime_context().get_node_id()
        self._nodes: dict[str, Node] = {}
        self._alive: set[str] = set()  # also the nodes that get no work
        self._refused: dict[str, str] = {}  # by node id: why
        self._waiting: dict[int, deque[Flight]] = defaultdict(deque)  # by the CPUs that they ask for
        self._scouts = Scouts()
        self._take_census()
        self._measure()
        if all(node.cpus < self._widest for node in self._nodes.values()):
            warn(f"Waiting for a Ray node with {self._widest} or more CPUs to join.")

    @property
    def lag(self) -> float:
        return RELAY_SECONDS * any(isinstance(node, AwayNode) for node in self._nodes.values())

    def cpus(self) -> int:
        return min(self._cpus, self._most_cpus or self._cpus)

    def has_room(self) -> bool:
        return self._room > 0

    def submit(self, flight: Flight) -> None:
        self._waiting[flight.work.cpus].append(flight)
        self._room -= flight.work.cpus

    def poll(self, seconds: float) -> list[Report]:
        is_full = not self.has_room()
        self._place()
        self._recall()
        owners = {each: node for node in self._nodes.values() for each in node.send()}
        ready: dict[Node, list[Any]] = defaultdict(list)
        for each in wait_for_any(list(owners), seconds):
            ready[owners[each]].append(each)
        reports = [report for node in self._nodes.values() for report in node.receive(ready.get(node, []))]
        for node in list(self._nodes.values()):
            reports += self._take_back(node)
        if time.monotonic() > self._counted + _CENSUS_SECONDS:
            reports += self._take_census()
            self._show_demand(is_full or any(self._waiting.values()))
            if self._usable():
                reports += [
                    each for node in self._nodes.values() if node.is_silent() for each in node.withdraw()
                ]
        self._measure()
        return reports

    def cancel(self) -> None:
        for node in self._nodes.values():
            node.clear()
        self._scouts.recall()
        self._waiting.clear()
        self._measure()

    def _usable(self) -> list[Node]:
        return [node for node in self._nodes.values() if not (node.draining or node.is_silent())]

    def _allowance(self) -> float:
        """The CPUs that `most_cpus` leaves."""
        if self._most_cpus is None:
            return float("inf")
        return self._most_cpus - sum(node.taken for node in self._nodes.values() if not node.is_silent())

    def _measure(self) -> None:
        """Work that no node is wide enough for, or has room for, does not keep other work from being sent."""
        usable = self._usable()
        self._cpus = sum(node.cpus for node in usable)
        widest = max((node.cpus for node in usable if node.taken < 2 * node.cpus), default=0)
        about_to_go = sum(cpus * len(flights) for cpus, flights in self._waiting.items() if cpus <= widest)
        room = min(sum(max(2 * node.cpus - node.taken, 0) for node in usable), self._allowance())
        waiting = sum(map(len, self._waiting.values()))
        self._room = room - about_to_go if waiting < _MOST_WAITING else 0
        if not waiting and not any(node.taken for node in self._nodes.values()):
            self._room = max(self._room, 1)  # so that there is something to wait with for a node

    def _place(self) -> None:
        """The widest flights first, each on the node that will start it soonest."""
        now, allowance = time.monotonic(), self._allowance()

        def order(node: Node) -> tuple[bool, bool, bool, float, str]:
            is_shunned, load = now < node.returned_at + _SHUNNED_SECONDS, node.taken / node.cpus
            return is_shunned, load >= 1, load < 1 and not node.is_listening(), load, node.id

        for cpus in sorted((cpus for cpus, flights in self._waiting.items() if flights), reverse=True):
            flights = self._waiting[cpus]
            fitting = [
                order(node) for node in self._usable() if node.cpus >= cpus and node.taken < 2 * node.cpus
            ]
            heapq.heapify(fitting)
            while flights and fitting:
                if (allowance := allowance - cpus) < 0:
                    return
                node = self._nodes[heapq.heappop(fitting)[-1]]
                node.add(flights.popleft())
                if node.taken < 2 * node.cpus:
                    heapq.heappush(fitting, order(node))

    def _recall(self) -> None:
        settled = time.monotonic() - _SHUNNED_SECONDS
        idle = [node for node in self._usable() if node.taken < node.cpus and node.returned_at < settled]
        for node in self._nodes.values():
            node.orders.may_recall = node.id != self._home or len(self._nodes) > 1
            if node.draining:
                node.orders.recall_after = 0
            else:
                node.orders.recall_after = _RECALL_SECONDS if idle and idle != [node] else None

    def _take_back(self, node: Node) -> list[Report]:
        """The flights that the node has returned, and all of them if it has to be refused."""
        while node.returned:
            flight = node.returned.pop()
            self._waiting[flight.work.cpus].appendleft(flight)
        if node.other_version is None:
            return []
        has = f"shopbench {node.other_version}" if node.other_version else "no shopbench"
        fault = f"{node.name} has {has}, but the driver has version {self._version}."
        self._refused[node.id] = fault
        flights = self._nodes.pop(node.id).clear()
        self._require_a_node()
        self._warn(f"{fault} The node is refused, and gets no work.")
        return [Landing(flight, None) for flight in flights]

    def _require_a_node(self) -> None:
        if self._refused and not self._nodes:
            *_, fault = self._refused.values()
            raise InputError(f"{fault} No other node is left. Install the same version on every node.")

    def _take_census(self) -> list[Report]:
        """Ray takes minutes to fail the tasks of a node that it has marked dead, so they are not waited for."""
        alive = {node["NodeID"]: node for node in ray.nodes() if node["Alive"]}
        draining = cluster_state.get_draining_nodes()
        self._alive, self._counted = set(alive), time.monotonic()
        reports: list[Report] = []
        for node in [self._nodes.pop(node_id) for node_id in self._nodes.keys() - alive.keys()]:
            loss = Loss(Status.CRASHED, f"{node.name} is dead.")
            reports += [Landing(flight, loss) for flight in node.clear()]
        for node_id, facts in alive.items():
            cpus = int(facts["Resources"].get("CPU", 0))
            if cpus and node_id not in self._nodes and node_id not in self._refused:
                kind = HomeNode if node_id == self._home else AwayNode
                self._nodes[node_id] = kind(
                    node_id, facts["NodeManagerAddress"], cpus, self._version, self._setup
                )
        for node in self._nodes.values():
            node.draining = node.id in draining
        self._require_a_node()
        return reports

    def _show_demand(self, more_to_do: bool) -> None:
        """Ask for as many CPUs again, in lots of the smallest node that has been added so far."""
        cpus = max(self._cpus, _LEAST_DEMAND, self._widest)
        if self._most_cpus:
            cpus = min(cpus, self._most_cpus - self._cpus)
        stranded = [
            width
            for width, flights in self._waiting.items()
            if flights and all(node.cpus < width for node in self._usable())
        ]
        if self._can_grow and more_to_do and (cpus > 0 or stranded):
            smallest = min((node.cpus for node in self._nodes.values() if node.id != self._home), default=1)
            self._scouts.ask(max(cpus, 1), max([smallest, *stranded]), self._alive)
        else:
            self._scouts.recall()
