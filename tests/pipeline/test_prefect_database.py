import sqlite3
from contextlib import closing

import pytest

from shopbench.pipeline.services import prefect_database


@pytest.fixture
def homes(tmp_path, monkeypatch):
    """An empty cache, and two homes. The first has the database of a server that is still running."""
    monkeypatch.setattr(prefect_database, "cache_root", lambda: tmp_path)
    for name in "first", "second":
        (tmp_path / name).mkdir()
    with closing(sqlite3.connect(tmp_path / "first/prefect.db")) as database:
        database.executescript("PRAGMA journal_mode = WAL; CREATE TABLE flow (name TEXT);")
        yield tmp_path / "first", tmp_path / "second"


def test_a_kept_database_is_restored(homes):
    first, second = homes
    assert not prefect_database.restore(second)
    prefect_database.keep(first)
    assert prefect_database.restore(second)
    with closing(sqlite3.connect(second / "prefect.db")) as database:
        assert database.execute("SELECT name FROM sqlite_master").fetchall() == [("flow",)]


def test_a_damaged_copy_is_left_alone(homes, tmp_path):
    first, second = homes
    prefect_database.keep(first)
    [kept] = tmp_path.glob("prefect-*")
    kept.write_bytes(b"nonsense" * 1000)
    assert not prefect_database.restore(second)
    assert not list(second.iterdir())
