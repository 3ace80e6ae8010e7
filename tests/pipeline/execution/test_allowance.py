"""Limits in made-up cgroup trees."""

import os

import psutil
import pytest

from shopbench.pipeline.execution import allowance

JOB = "slurm/job_7"
VERSION_2 = f"0::/{JOB}/step_0/task_0"
VERSION_1 = f"5:pids:/\n4:memory:/{JOB}/step_0\n3:cpu,cpuacct:/{JOB}/step_0\n0::/"


@pytest.mark.parametrize(
    ("membership", "files", "cpus", "memory"),
    [
        (VERSION_2, {f"{JOB}/cpu.max": "350000 100000", f"{JOB}/memory.max": "900"}, 3, 900),
        (
            VERSION_2,
            {"slurm/memory.max": "700", f"{JOB}/memory.max": "900", f"{JOB}/cpu.max": "max 100000"},
            64,
            700,
        ),
        (VERSION_2, {f"{JOB}/step_0/memory.max": "max", "slurm/job_8/memory.max": "1"}, 64, None),
        ("0::/", {"cpu.max": "50000 100000", "memory.max": "800"}, 1, 800),
        (
            VERSION_1,
            {
                f"memory/{JOB}/memory.limit_in_bytes": "600",
                "memory/memory.limit_in_bytes": "9223372036854771712",
                f"cpu/{JOB}/cpu.cfs_quota_us": "200000",
                f"cpu/{JOB}/cpu.cfs_period_us": "100000",
                "cpu/cpu.cfs_quota_us": "-1",
                "cpu/cpu.cfs_period_us": "100000",
            },
            2,
            600,
        ),
        (
            "4:memory:/docker/abc",
            {"memory/memory.limit_in_bytes": "500"},
            64,
            500,
        ),  # its own group is the root
        (None, {}, 64, None),
    ],
)
def test_the_tightest_limit_above_the_process_counts(tmp_path, monkeypatch, membership, files, cpus, memory):
    for name, text in (files | ({"membership": membership} if membership else {})).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    monkeypatch.setattr(allowance, "_MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(allowance, "_CGROUPS", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert allowance.usable_cpus() == cpus
    assert allowance.usable_bytes() == (memory or psutil.virtual_memory().total)
