"""Measuring and ending a process together with all that it started."""

import os
from collections.abc import Iterable
from contextlib import suppress

import psutil


def tree(pid: int) -> list[psutil.Process]:
    """The process and its descendants, or nothing if it is gone."""
    try:
        root = psutil.Process(pid)
        return [root, *root.children(recursive=True)]
    except psutil.Error:
        return []


def kill_all(processes: Iterable[psutil.Process]) -> None:
    """The calling process is spared."""
    for process in processes:
        if process.pid != os.getpid():
            with suppress(psutil.Error):
                process.kill()


def kill_tree(pid: int) -> None:
    kill_all(tree(pid))


def megabytes(processes: Iterable[psutil.Process]) -> float:
    """The resident memory of those that are still there."""
    total = 0
    for process in processes:
        with suppress(psutil.Error):
            total += process.memory_info().rss
    return total / 1e6
