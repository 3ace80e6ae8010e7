"""A cache folder whose file system refuses locks, as NFS does without its lock service."""

import errno
import fcntl
import gc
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


@pytest.mark.parametrize("enabled", [True, False])
def test_the_collector_is_left_as_it_was_even_by_a_failure(tmp_path, enabled):
    broken = numba.njit(lambda number: number.missing)
    locking.compile_under_lock(broken, tmp_path / "kernels")
    (gc.enable if enabled else gc.disable)()
    try:
        with pytest.raises(numba.TypingError):
            broken(4)
        assert gc.isenabled() == enabled
    finally:
        gc.enable()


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
