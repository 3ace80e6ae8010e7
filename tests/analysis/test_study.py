"""Which runs a comparison takes from a store that holds several campaigns."""

import pytest

from shopbench import InputError, rank
from shopbench.analysis.comparison import compare
from shopbench.storage.store import Store
from tests.analysis.stores import append, proved, write_store


def summary(store, **options):
    return rank(store, **options).select("algorithm", "instances", "objective").rows()


def test_problems_are_never_mixed(tmp_path):
    write_store(tmp_path, {"a": [10]}, name="first", problem="makespan")
    write_store(tmp_path, {"a": [500]}, name="second", problem="flowtime")
    assert summary(tmp_path) == [("a", 1, 500)]
    assert rank(tmp_path)["arpd"][0] == 0
    assert summary(tmp_path, campaign="first") == summary(tmp_path, problem="Makespan") == [("a", 1, 10)]
    assert "The store also holds first (makespan)" in compare(tmp_path).notes[-1]


def test_a_campaign_keeps_to_its_own_instances_and_a_problem_joins_them(tmp_path):
    write_store(tmp_path, {"a": [10], "b": [20]}, name="first")
    write_store(tmp_path, {"a": [30], "b": [40]}, name="second", instances=[{"instance": "other"}])
    assert summary(tmp_path) == [("a", 1, 30), ("b", 1, 40)]
    assert summary(tmp_path, problem="makespan") == [("a", 2, 20), ("b", 2, 30)]


@pytest.mark.parametrize("first_release", [False, True])
def test_runs_reused_from_another_campaign_count(tmp_path, first_release):
    write_store(tmp_path, {"a": [10, 20], "b": [30, 40]}, name="first", first_release=first_release)
    write_store(tmp_path, {"a": [None, None, 60]}, name="second", first_release=first_release)
    assert summary(tmp_path) == [("a", 3, 30)]


def test_a_relabelled_algorithm_keeps_its_runs_and_an_edited_one_does_not(tmp_path):
    write_store(tmp_path, {"old name": [10], "mine": [5]})
    settings = {
        "new name": {"algorithm_id": "id old name"},
        "mine": {"algorithm_id": "edited", "version": "2"},
    }
    write_store(tmp_path, {"new name": [None], "mine": [20]}, settings=settings)
    assert summary(tmp_path) == [("new name", 1, 10), ("mine", 1, 20)]
    assert (
        "Left out: 1 run of an earlier version or setting of mine. --versions ranks them too."
        in compare(tmp_path).notes
    )


def test_joined_campaigns_tell_equal_labels_apart(tmp_path):
    write_store(tmp_path, {"mine": [10]}, name="first")
    write_store(
        tmp_path, {"mine": [20]}, name="second", settings={"mine": {"algorithm_id": "edited", "version": "2"}}
    )
    assert summary(tmp_path, problem="makespan") == [("mine (first)", 1, 10), ("mine (second)", 1, 20)]
    assert "More than one version is ranked of mine." in compare(tmp_path, problem="makespan").notes


def test_runs_that_no_campaign_describes(tmp_path):
    runs = (
        Store.open(write_store(tmp_path / "full", {"a": [1], "b": [2]}, problem="jit-count"))
        .scan("runs")
        .collect()
    )
    bare = Store.create(tmp_path / "bare")
    with pytest.raises(InputError, match="no runs yet"):
        rank(bare)
    append(bare, "runs", runs.to_dicts())
    assert summary(bare) == [("b", 1, 2), ("a", 1, 1)]
    append(bare, "runs", [runs.row(0, named=True) | {"run_id": "another", "problem": "makespan"}])
    with pytest.raises(InputError, match="several problems"):
        rank(bare)


def test_an_edited_problem_s_old_values_are_no_reference(tmp_path):
    write_store(tmp_path, {"a": [proved(10)]}, problem="mine")
    write_store(tmp_path, {"a": [50]}, problem="mine", settings={"a": {"algorithm_id": "after the edit"}})
    assert rank(tmp_path)["arpd"][0] == 0
