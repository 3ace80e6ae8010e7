import errno
import json
import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from pathlib import Path

import polars as pl
import pyarrow as pa
import pytest
from polars.testing import assert_frame_equal

import shopbench
from shopbench import InputError
from shopbench.storage.disks import folders
from shopbench.storage.disks.folders import LocalFolder
from shopbench.storage.merging import merge
from shopbench.storage.schema import RUNS
from shopbench.storage.store import DamagedFileError, Store, StoreError
from shopbench.storage.verification import verify

FIXTURE = Path(__file__).parent / "format-1"


def rows(*ids, status="feasible"):
    moment = datetime.now(UTC)
    return pa.Table.from_pylist(
        [{"run_id": str(id), "status": status, "finished_at": moment} for id in ids], RUNS
    )


def statuses(store):
    return dict(store.scan("runs").select("run_id", "status").collect().rows())


def plain_ids(folder):
    return sorted(pl.read_parquet(folder / "runs/**/*.parquet")["run_id"])


@pytest.fixture
def released(tmp_path):
    """A copy of a store that the first release wrote. Its files must never change."""
    return shutil.copytree(FIXTURE, tmp_path / "released")


def test_a_retry_replaces_a_failure_and_never_a_schedule(tmp_path):
    store = Store.create(tmp_path)
    for part in rows("a", status="crashed"), rows("a", "b"), rows("b", status="timeout"):
        store.append("runs", part)
    assert statuses(store) == {"a": "feasible", "b": "feasible"}
    store.settle()
    assert plain_ids(tmp_path) == ["a", "b"]


def test_writers_and_compactions_at_once_lose_and_double_nothing(tmp_path):
    def drive(first):
        store = Store.create(tmp_path)
        for run in range(first, first + 60):
            store.append("runs", rows(run))
            if run % 25 == 0:
                store.compact()

    with ThreadPoolExecutor() as pool:
        list(pool.map(drive, [0, 30]))
    Store.open(tmp_path).compact()
    assert plain_ids(tmp_path) == sorted(map(str, range(90)))


def test_a_compaction_that_dies_before_deleting_counts_no_run_twice(tmp_path, monkeypatch):
    store = Store.create(tmp_path)
    store.append("runs", rows("a"))
    store.append("runs", rows("b"))
    monkeypatch.setattr(LocalFolder, "delete", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        store.compact()
    assert plain_ids(tmp_path) == ["a", "a", "b", "b"]
    assert shopbench.scan(tmp_path).collect().height == 2


def test_a_full_disk_leaves_the_store_as_it_was(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    store = Store.create(tmp_path)
    store.append("runs", rows("a"))
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(StoreError, match="No space left"):
        store.append("runs", rows("b"))
    assert len(list((tmp_path / "runs").iterdir())) == 1
    assert statuses(store) == {"a": "feasible"}


def test_a_reader_on_nfs_outlasts_a_compaction_from_another_machine(tmp_path, monkeypatch):
    """There a deleted file is lost to those who have it open, and stale to those who have listed it."""
    writer = Store.create(tmp_path)
    for run in "abc":
        writer.append("runs", rows(run))
    copy, stale = folders.local_copy, []

    def compacted_meanwhile(file):
        if not stale and "runs" in str(file.name):
            stale.append(file)
            writer.compact()
            raise OSError(errno.ESTALE, "Stale file handle")
        return copy(file)

    monkeypatch.setattr(folders, "_file_system", lambda _: "nfs4")
    monkeypatch.setattr(folders, "local_copy", compacted_meanwhile)
    monkeypatch.setattr("shopbench.storage.parts._IN_MEMORY_BYTES", 0)
    runs = shopbench.scan(tmp_path)
    for path in (tmp_path / "runs").iterdir():
        os.truncate(path, 0)
    assert (len(stale), sorted(runs.collect()["run_id"])) == (1, ["a", "b", "c"])


def test_a_stale_folder_is_not_taken_for_an_empty_one(tmp_path, monkeypatch):
    def stale(_):
        raise OSError(errno.ESTALE, "Stale file handle")

    store = Store.create(tmp_path)
    with monkeypatch.context() as patch, pytest.raises(StoreError, match="Stale file handle"):
        patch.setattr(os, "scandir", stale)
        store.scan()


def test_a_newer_format_and_a_missing_store_are_refused(tmp_path):
    with pytest.raises(InputError, match="There is no store"):
        Store.open(tmp_path)
    (tmp_path / "shopbench.json").write_text(json.dumps({"format": 99}))
    with pytest.raises(InputError, match="Upgrade shopbench"):
        Store.create(tmp_path)


def test_a_merge_adds_what_is_missing_and_mends_failures(tmp_path):
    source, target = Store.create(tmp_path / "source"), Store.create(tmp_path / "target")
    source.append("runs", rows("a", "b", "c", status="optimal"))
    target.append("runs", pa.concat_tables([rows("a"), rows("b", status="crashed")]))
    assert [merge(source, target), merge(source, target)] == [1, 0]
    assert statuses(target) == {"a": "feasible", "b": "optimal", "c": "optimal"}
    assert plain_ids(tmp_path / "target") == ["a", "b", "c"]


def test_a_released_store_opens_whole(released):
    found = verify(Store.open(released))
    assert (found.schedules, found.faults) == (10, [])
    runs = shopbench.scan(released).collect()
    assert dict(runs["status"].value_counts().rows()) == {"feasible": 8, "optimal": 2, "invalid": 2}
    assert runs["completions"].null_count() == 10
    assert set(shopbench.rank(released, campaign="jit")["algorithm"]) == {"h5", "bnb"}


def test_a_released_store_runs_again_only_what_has_a_new_version(released):
    before = shopbench.scan(released).collect()
    for name, count in ("sums", 0), ("jit", len(before.filter(algorithm="bnb"))), ("jit", 0):
        assert shopbench.run(released / f"{name}.toml", released, inline=True, report=False).executed == count
    after, is_old = shopbench.scan(released).collect(), pl.col("run_id").is_in(before["run_id"].implode())
    assert_frame_equal(after.filter(is_old), before, check_row_order=False)
    assert set(after.filter(~is_old)["algorithm"]) == {"bnb"}


def test_a_damaged_file_is_named(released):
    damaged = min((released / "runs").iterdir())
    content = bytearray(damaged.read_bytes())
    content[100] ^= 1
    damaged.write_bytes(content)
    with pytest.raises(DamagedFileError, match=damaged.name):
        shopbench.scan(released)
    [fault] = verify(Store.open(released)).faults
    assert damaged.name in fault


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"objective": pl.col("objective") + 1}, "The claimed objective is"),
        ({"status": pl.lit("optimal")}, "stored as optimal"),
        ({"bound": pl.col("objective")}, "but another run's schedule has the objective"),
        ({"trace_objectives": pl.concat_list(pl.col("objective") - 1)}, "has a trace that ends at"),
        ({"instance_id": pl.lit("0")}, "lacks that instance"),
    ],
)
def test_verify_finds_a_false_row(released, changes, fault):
    store = Store.open(released)
    worst = store.scan("runs").filter(algorithm="edd").sort("instance").head(1).collect()
    store.append("runs", worst.with_columns(run_id=pl.lit("forged"), **changes).to_arrow())
    [found] = verify(store).faults
    assert fault in found


def test_a_store_of_format_1_is_upgraded_only_by_a_writer(released):
    def contents():
        return {path: path.read_bytes() for path in released.rglob("*") if path.is_file()}

    before = contents()
    ranking = shopbench.rank(released, campaign="jit")
    assert contents() == before
    shopbench.run(released / "jit.toml", released, inline=True, report=False)
    assert json.loads((released / "shopbench.json").read_text()) == {"format": 2}
    times = "act", "arpt", "efficient", "notes"  # bnb has a new version, and has run again
    assert_frame_equal(shopbench.rank(released, campaign="jit").drop(times), ranking.drop(times))


def test_a_store_of_format_2_opens_whole_and_resumes(tmp_path):
    """Its files must never change. It has setups, a run done again, imported results and a user's problem."""
    store = shutil.copytree(FIXTURE.with_name("format-2"), tmp_path / "released")
    found = verify(Store.open(store))
    assert (found.schedules, found.faults, found.unchecked) == (2, [], {"makespan": 2})
    table = shopbench.rank(store, campaign="setups")
    assert table.select("algorithm", "objective").rows() == [("forward", 1880), ("theirs (unchecked)", 9000)]
    assert shopbench.rank(store, campaign="own")["instances"].item() == 2
    before = shopbench.scan(store).collect()
    for name in "own", "setups":
        assert shopbench.run(store / f"{name}.toml", store, inline=True, report=False).executed == 0
    assert_frame_equal(shopbench.scan(store).collect(), before, check_row_order=False)
