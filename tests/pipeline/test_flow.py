"""Whole campaigns, inline."""

import json
import signal
import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest

import shopbench
from shopbench import InputError
from shopbench.analysis.reading.status import progress, studies
from shopbench.pipeline.definition.design import resolve
from shopbench.pipeline.planning.estimate import estimate
from shopbench.storage.store import Store, StoreError
from tests.pipeline.support import campaign, eventually, generated, own, run_inline, stored, write
from tests.support import plain_objective
from tests.support import shopbench as command

SLOW = """
problem = "makespan"
instances = {{ generator = "fernandez-viagas", jobs = 6, machines = 3, count = 60 }}
algorithms = {{ name = "slow", function = "faults.py:slow", parameters = {{ seconds = 0.05, log = "{log}" }} }}
"""


def start_slow_campaign(folder):
    campaign(folder)
    write(folder / "c.toml", SLOW.format(log=folder / "log"))
    program = Path(sys.executable).with_name("shopbench")
    arguments = [program, "run", "c.toml", "--out", "store", "--inline", "--no-report"]
    return subprocess.Popen(arguments, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def test_every_run_is_stored_checked_and_ranked(tmp_path):
    algorithms = ["edd", {"name": "ils", "iterations": 3}]
    outcome = run_inline(campaign(tmp_path, algorithms, generated(jobs=[5, 9]), repeats=2))
    runs, store = stored(tmp_path), Store.open(outcome.store)
    assert (outcome.planned, outcome.executed, outcome.failed, runs["run_id"].n_unique()) == (18, 18, 0, 18)
    for row in runs.to_dicts():
        instance = store.instance(row["instance_id"])
        assert (row["instance"], row["jobs"]) == (instance.name, instance.jobs)
        assert row["objective"] == plain_objective(row["problem"], instance, row["sequence"])
        budget = {"iterations": row["iterations"], "seed": row["seed"]}
        assert (
            row["sequence"] == shopbench.solve(instance, row["problem"], row["algorithm"], **budget).sequence
        )
    assert outcome.comparison.table["algorithm"].to_list() == ["ils", "edd"]
    [described] = store.scan("campaigns").collect().to_dicts()
    assert (described["planned_instances"], described["planned_runs"]) == (6, 18)
    assert [each["seeds"] for each in json.loads(described["algorithms"])] == [[0], [0, 1]]
    assert set(runs["environment_id"]) == set(store.scan("environments").collect()["environment_id"])


def test_a_second_run_does_only_what_is_missing(tmp_path):
    assert run_inline(campaign(tmp_path, ["edd", own("fine")])).executed == 6
    assert run_inline(campaign(tmp_path, [own("fine", "renamed"), "edd"])).executed == 0
    grown = campaign(tmp_path, ["raj", "edd", own("fine")], generated(4))
    assert run_inline(grown).executed == 4 + 2
    assert run_inline(grown, count=2).executed == 0
    with (tmp_path / "faults.py").open("a") as file:
        file.write("def fine(instance):\n    return list(range(instance.jobs))[::-1]\n")
    assert run_inline(grown).executed == 4


def test_a_resume_makes_no_instance_again(tmp_path, monkeypatch):
    run_inline(campaign(tmp_path))
    monkeypatch.setattr("shopbench.pipeline.execution.inline_pool.make_instances", None)
    assert run_inline(campaign(tmp_path)).executed == 0


def test_the_same_instance_from_two_sources_runs_once(tmp_path):
    twin = resolve(campaign(tmp_path)).families[0].make(1).replace(name="twin")
    both = campaign(tmp_path, instances=[generated(), twin])
    assert [run_inline(both).executed, run_inline(both).executed] == [3, 0]
    assert len(pl.read_parquet(tmp_path / "store/instances/**/*.parquet")) == 3
    assert run_inline(campaign(tmp_path, instances=twin)).executed == 0


def test_a_failed_run_stays_until_it_is_retried(tmp_path, capsys):
    write(
        tmp_path / "needy.py", f"def run(instance):\n    open({str(tmp_path / 'key')!r})\n    return range(6)"
    )
    needy = campaign(tmp_path, ["edd", {"name": "needy", "function": "needy.py:run"}])
    assert run_inline(needy).failed == 3
    assert capsys.readouterr().err.count("error. FileNotFoundError") == 1
    (tmp_path / "key").touch()
    again, retried = run_inline(needy), run_inline(needy, retry_failed=True)
    assert [(again.executed, again.failed), (retried.executed, retried.failed)] == [(0, 3), (3, 0)]
    assert stored(tmp_path)["status"].to_list() == ["feasible"] * 6


def test_a_generator_that_ignores_its_stream_is_refused(tmp_path):
    source = """
        import os, shopbench
        def make(stream):
            return shopbench.Instance([list(os.urandom(9))], [1])
    """
    write(tmp_path / "wild.py", source)
    with pytest.raises(InputError, match="must draw all its random numbers from the stream"):
        run_inline(campaign(tmp_path, instances={"generator": "wild.py:make"}))


def test_a_store_that_fails_keeps_what_it_has(tmp_path, monkeypatch):
    run_inline(campaign(tmp_path))
    append = Store.append

    def full(store, table, rows):
        if table == "runs":
            raise StoreError("No space left on device")
        append(store, table, rows)

    with monkeypatch.context() as patch, pytest.raises(StoreError, match="No space"):
        patch.setattr(Store, "append", full)
        run_inline(campaign(tmp_path, ["edd", "raj"]))
    assert len(stored(tmp_path)) == 3
    assert run_inline(campaign(tmp_path, ["edd", "raj"])).executed == 3


def test_a_failing_report_loses_nothing(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("shopbench.analysis.report.save_report", lambda *_, **__: 1 / 0)
    outcome = shopbench.run(campaign(tmp_path), tmp_path / "store", inline=True)
    assert (outcome.report, len(outcome.comparison.table), len(stored(tmp_path))) == (None, 1, 3)
    assert "The runs are stored, but there is no report" in capsys.readouterr().err


def test_a_dry_run_counts_and_estimates_without_writing(tmp_path):
    timed = {"name": "ils", "ms_per_operation": 1000}
    design = resolve(campaign(tmp_path, ["edd", "raj", timed], generated(5), repeats=2))
    assert [each.missing for each in estimate(design, str(tmp_path / "store"), False)[1]] == [5, 5, 10]
    assert not (tmp_path / "store").exists()
    run_inline(campaign(tmp_path))
    plan, estimates = estimate(design, str(tmp_path / "store"), False)
    assert (plan.total, plan.stored) == (20, 3)
    bases = [(each.missing, each.basis) for each in estimates]
    assert bases == [(2, "stored runs"), (5, "guess from size"), (10, "time limit")]
    assert estimates[2].cpu_seconds == pytest.approx(10 * 18, rel=0.01)


def test_the_command_tells_bad_input_and_failed_runs_by_its_status(tmp_path):
    write(tmp_path / "wrong.py", "def run(instance):\n    return [0] * instance.jobs")
    write(
        tmp_path / "c.toml",
        SLOW.split("algorithms")[0].format() + 'algorithms = {name="w", function="wrong.py:run"}',
    )
    failed = command("run", "c.toml", "--inline", "--count", 2, "--no-report", cwd=tmp_path)
    assert (failed.returncode, "2 of 2 runs have failed" in failed.stderr) == (1, True)
    assert (
        "stored in results/c 2 (failed 2), to do 58"
        in command("run", "c.toml", "--dry-run", cwd=tmp_path).stdout
    )
    refused = command("run", "c.toml", "--cpus", 0, cwd=tmp_path)
    assert (refused.returncode, refused.stderr) == (
        2,
        "Error: cpus is 0, but must be a whole number from 1.\n",
    )


def test_ctrl_c_saves_what_is_finished(tmp_path):
    driver = start_slow_campaign(tmp_path)
    eventually((tmp_path / "log").exists)
    finished = (tmp_path / "log").read_text().split()
    driver.send_signal(signal.SIGINT)
    assert "Interrupted" in driver.communicate()[1]
    assert driver.returncode == 130
    assert set(finished) <= set(stored(tmp_path)["instance"])
    assert len(stored(tmp_path)) < 60


def test_two_drivers_on_one_store_count_each_run_once(tmp_path):
    drivers = [start_slow_campaign(tmp_path) for _ in range(2)]
    assert [driver.communicate()[0].count("60 runs") for driver in drivers] == [1, 1]
    assert len(stored(tmp_path)) == 60


def test_status_counts_only_a_campaign_s_own_instances(tmp_path):
    run_inline(campaign(tmp_path, instances=generated(5), name="small"))
    run_inline(campaign(tmp_path, instances=generated(2, jobs=7), name="large"))
    counts = progress(studies(Store.open(tmp_path / "store"))).select("campaign", "planned", "stored")
    assert counts.rows() == [("large", 2, 2), ("small", 5, 5)]
