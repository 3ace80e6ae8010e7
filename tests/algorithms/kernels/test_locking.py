"""A cache folder whose file system refuses locks, as NFS does without its lock service."""

import errno
import fcntl
import time
from concurrent.futures import ThreadPoolExecutor

import numba
import pytest

from shopbench.algorithms.kernels import locking


@pytest.fixture(autouse=True)
def _no_locks(monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(fcntl, "flock", refuse)
    monkeypatch.setattr(locking, "_refusing", set())


def test_a_kernel_still_compiles(tmp_path):
    double = numba.njit(lambda number: 2 * number)
    locking.compile_under_lock(double, tmp_path / "kernels")
    assert double(4) == 8
    assert locking._refusing


def test_writers_still_take_turns(tmp_path):
    steps = []

    def write(_):
        with locking.exclusive(tmp_path / "kernels/name"):
            steps.append("in")
            time.sleep(0.02)
            steps.append("out")

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(write, range(3)))
    assert steps == ["in", "out"] * 3
