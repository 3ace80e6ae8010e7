"""The CPUs and memory that this process may use. Ray heeds a container's limits, but not a batch job's."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

_MEMBERSHIP = Path("/proc/self/cgroup")
_CGROUPS = Path("/sys/fs/cgroup")


def usable_cpus() -> int:
    counts = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1]
    for group in _groups("cpu"):
        for names in ["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]:
            if len(numbers := _numbers(group, *names)) == 2:
                counts.append(max(numbers[0] // numbers[1], 1))
    return min(counts)


def usable_bytes() -> int:
    names = "memory.max", "memory.limit_in_bytes"
    limits = [limit for group in _groups("memory") for limit in _numbers(group, *names)]
    return min([int(psutil.virtual_memory().total), *limits])


def _groups(controller: str) -> Iterator[Path]:
    """The folders of this process's cgroup and of those above it, in version 2 or 1. Each limits it."""
    with suppress(OSError):
        for line in _MEMBERSHIP.read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                root, own = _CGROUPS / (controllers and controller), Path(name.lstrip("/"))
                yield from (root / each for each in (own, *own.parents))


def _numbers(group: Path, *names: str) -> list[int]:
    """Those in the files that exist. "max" and -1 mean no limit, and are left out."""
    words = []
    for name in names:
        with suppress(OSError):
            words += (group / name).read_text().split()
    return [int(word) for word in words if word.isdigit()]
