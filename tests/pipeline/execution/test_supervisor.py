"""Real child processes, without Ray."""

import multiprocessing

import numpy as np
import pyarrow as pa
import pytest

from shopbench.pipeline.definition.design import resolve
from shopbench.pipeline.execution.batches import RUN, Batch
from shopbench.pipeline.execution.isolation.supervisor import Supervisor
from tests.pipeline.support import alive, campaign, eventually, own, write


def supervise(folder, algorithm):
    """The rows of one algorithm's runs on three instances, sent as one batch."""
    design = resolve(campaign(folder, [algorithm]))
    [family] = design.families
    items = [(0, index, int(family.make(index).id[-8:], 16), 0, 0, 0) for index in range(3)]
    batch, supervisor, tables = Batch({0: family}, np.array(items, RUN)), Supervisor(design.setup, 2000), []
    try:
        while rest := batch.after(sum(map(len, tables))):
            tables += [chunk.rows for chunk in supervisor.supervise(rest)]
    finally:
        supervisor.close()
    return pa.concat_tables(tables).to_pylist()


def fault(folder, kind, **keys):
    return own("fault", parameters={"kind": kind, "mark": str(folder / "mark")}, **keys)


@pytest.mark.parametrize(
    ("kind", "status", "message"),
    [
        ("raise", "error", "ValueError: no luck"),
        ("quit", "error", "called sys.exit(3)"),
        ("exit", "crashed", "exited with status 3.\nLast output:\nabout to exit"),
        ("segfault", "crashed", "signal 11"),
        ("eat", "out-of-memory", "memory_limit of 500 MB"),
    ],
)
def test_a_fault_costs_only_its_own_run(tmp_path, kind, status, message):
    rows = supervise(tmp_path, fault(tmp_path, kind, memory_limit=500))
    assert [row["status"] for row in rows] == ["feasible", status, "feasible"]
    assert message in rows[1]["message"]
    assert rows[1]["instance"].endswith("_2")


def test_a_hang_in_native_code_is_killed_with_all_that_it_started(tmp_path):
    rows = supervise(tmp_path, fault(tmp_path, "hang", time_limit=0.1))
    assert [row["status"] for row in rows] == ["feasible", "timeout", "feasible"]
    assert not any(alive(int(pid)) for pid in (tmp_path / "mark").read_text().split())


def test_a_kill_from_outside_is_not_stored_as_the_runs_fault(tmp_path):
    assert [row["status"] for row in supervise(tmp_path, fault(tmp_path, "once"))] == ["feasible"] * 3
    assert (tmp_path / "mark").exists()


def test_compilation_counts_toward_no_limit(tmp_path):
    source = """
        import time
        from numba.core.compiler_lock import global_compiler_lock
        def run(instance):
            with global_compiler_lock:
                time.sleep(1.5 * instance.name.endswith("_2"))
            return range(instance.jobs)
    """
    write(tmp_path / "compiled.py", source)
    rows = supervise(tmp_path, {"name": "compiled", "function": "compiled.py:run", "timeout": 1})
    assert [row["status"] for row in rows] == ["feasible"] * 3


def test_a_runner_does_not_outlive_its_supervisor(tmp_path):
    process = multiprocessing.get_context("spawn").Process(
        target=supervise, args=(tmp_path, fault(tmp_path, "hang"))
    )
    process.start()
    pids = eventually(lambda: (tmp_path / "mark").exists() and (tmp_path / "mark").read_text().split())
    process.kill()
    process.join()
    eventually(lambda: not any(alive(int(pid)) for pid in pids), 30)
