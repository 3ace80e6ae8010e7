from threading import Event

import pyarrow as pa
import pytest

from shopbench.pipeline.driver import saver
from shopbench.pipeline.driver.saver import Saver
from shopbench.pipeline.execution.batches import Chunk
from shopbench.storage.errors import StoreError, UnreachableError
from tests.pipeline.support import eventually


@pytest.fixture(autouse=True)
def _at_once(monkeypatch):
    monkeypatch.setattr(saver, "_SAVE_SECONDS", 0)


def chunk(number):
    return Chunk(pa.table({"number": [number]}))


def test_a_slow_write_holds_up_nobody_and_the_next_takes_all_that_has_come():
    gate, writes = Event(), []

    def save(chunks):
        assert gate.wait(60)
        writes.append([each.rows["number"][0].as_py() for each in chunks])

    saving = Saver(save, pytest.fail, bool, in_background=True)
    for number in range(4):
        saving.add(chunk(number))
        saving.tend()
    gate.set()
    saving.close()
    assert writes == [[0], [1, 2, 3]]


def test_a_failed_write_stops_the_loop():
    def save(chunks):
        raise StoreError("No space")

    saving = Saver(save, pytest.fail, bool, in_background=True)
    saving.add(chunk(0))
    with pytest.raises(StoreError, match="No space"):
        eventually(saving.tend, 30)


@pytest.mark.parametrize(("patience", "is_stopping"), [(0.05, False), (1000, True)])
def test_an_outage_is_borne_until_patience_ends_or_the_user_stops(monkeypatch, patience, is_stopping):
    def save(chunks):
        raise UnreachableError("Cannot write to s3://a.b: it is gone. Mend it.")

    monkeypatch.setattr(saver, "_OUTAGE_SECONDS", patience)
    warnings = []
    saving = Saver(save, warnings.append, lambda: is_stopping, in_background=True)
    saving.add(chunk(0))
    with pytest.raises(UnreachableError):
        saving.close()
    [warning] = warnings
    assert warning.startswith("Cannot write to s3://a.b: it is gone. Saving is tried again")
