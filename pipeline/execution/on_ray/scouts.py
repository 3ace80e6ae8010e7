"""Showing an autoscaler that more nodes would be used."""

from collections.abc import Collection
from math import ceil
from typing import Any

import ray

from .remote import remotes


class Scouts:
    """Tasks that fit on no node that is there, and so wait. Unlike a request for resources, they end with the driver."""

    def __init__(self) -> None:
        self._asked: tuple[list[str], int, int] | None = None
        self._tasks: list[Any] = []

    def ask(self, cpus: int, at_once: int, known: Collection[str]) -> None:
        """For so many CPUs, in lots of `at_once`, on other nodes than the `known` ones."""
        nodes, lots = sorted(known), ceil(cpus / at_once)
        if (nodes, lots, at_once) != self._asked:
            self.recall()
            elsewhere = {"ray.io/node-id": f"!in({','.join(nodes)})"}
            scout = remotes().scout.options(num_cpus=at_once, label_selector=elsewhere)
            self._asked, self._tasks = (nodes, lots, at_once), [scout.remote() for _ in range(lots)]

    def recall(self) -> None:
        for task in self._tasks:
            ray.cancel(task)
        self._asked, self._tasks = None, []
