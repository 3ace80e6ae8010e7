"""Tuning, on an algorithm whose best setting is known."""

import tomllib

import polars as pl
import pytest

import shopbench
from shopbench import Campaign, InputError, Problem
from shopbench.pipeline.definition.campaign import AlgorithmTable
from shopbench.pipeline.tuning.space import Space
from tests.pipeline.support import generated, write
from tests.support import shopbench as command

RANGES = {"x": {"low": 0, "high": 1}, "kind": ["poor", "good", "broken"]}


def blend(instance, x=0.9, kind="poor", spare=1):
    """Shortest first is best for the flow time on one machine. The further x is from 0.3, the more it strays."""
    if kind == "broken":
        raise ValueError("no luck")
    noise = abs(x - 0.3) * 3 + (kind == "poor")
    times = instance.processing_times[:, 0]
    return (times + noise * times[::-1]).argsort()


def study(folder, tune=RANGES, count=40, problem="flowtime", **keys):
    algorithm = {"function": blend, "tune": tune} | keys
    return Campaign(
        problem=problem, instances=generated(count, jobs=20, machines=1), algorithms=algorithm, folder=folder
    )


def tune(campaign, **options):
    return shopbench.tune(campaign, campaign.folder / "store", **{"inline": True, "runs": 500} | options)


@pytest.fixture(scope="module")
def tuned(tmp_path_factory):
    campaign = study(tmp_path_factory.mktemp("tuned"), parameters={"spare": 2})
    before = shopbench.run(campaign, campaign.folder / "store", inline=True, report=False).comparison.table
    return campaign, before, tune(campaign)


def test_the_race_finds_the_best_setting_within_its_budget(tuned):
    _, _, tuning = tuned
    assert tuning.parameters == {"spare": 2, "x": pytest.approx(0.3, abs=0.08), "kind": "good"}
    assert "is significantly better than blend" in tuning.verdict
    stored = shopbench.scan(tuning.store).collect()
    assert tuning.runs == stored.height <= 500
    assert tuning.candidates == 32  # all, which without dropping losers would take 28 runs each
    assert tomllib.loads(tuning.toml())["algorithms"] == [{"name": "blend", "parameters": tuning.parameters}]


def test_only_the_winner_meets_the_held_out_instances(tuned):
    _, _, tuning = tuned
    held_out = tuning.comparison.ranking.results.instances["instance_id"]
    runs = shopbench.scan(tuning.store).filter(pl.col("instance_id").is_in(held_out.implode())).collect()
    assert (len(held_out), set(runs["algorithm"])) == (12, set(tuning.comparison.table["algorithm"]))
    assert runs.height == 24


def test_tuning_resumes_and_leaves_the_campaign_s_ranking_alone(tuned):
    campaign, before, tuning = tuned
    again = tune(campaign)
    assert (again.executed, again.runs, again.algorithm) == (0, tuning.runs, tuning.algorithm)
    after = shopbench.compare(tuning.store, versions=True)
    assert (after.table.equals(before), after.notes) == (True, [])
    assert shopbench.rank(tuning.store, problem="flowtime").equals(before)
    assert shopbench.rank(tuning.store, campaign="campaign (tuning)").equals(tuning.comparison.table)
    pasted = Campaign(**dict(campaign) | {"algorithms": tuning.algorithm, "name": "pasted"})
    assert shopbench.run(pasted, tuning.store, inline=True, report=False).executed == 0


def test_a_problem_that_maximises_and_few_choices(tmp_path):
    longest = Problem(name="flowtime", objective=lambda _, ends: int(ends.sum()), maximise=True)
    tuning = tune(study(tmp_path, None, 12, longest, parameters={"x": [0.3, 5.0, 0.9]}))
    assert (tuning.parameters, tuning.candidates) == ({"x": 5.0}, 2)
    assert tuning.runs <= 36


def test_the_defaults_may_win(tmp_path):
    tuning = tune(study(tmp_path, {"x": [2.0, 3.0]}, 12))
    assert (tuning.parameters, tuning.verdict) == ({}, "No candidate beat the defaults of blend in the race.")


@pytest.mark.parametrize(
    ("keys", "options", "complaint"),
    [
        ({"tune": None}, {}, "No algorithm has anything to tune"),
        ({"tune": {"y": [1, 2]}}, {}, "Unknown parameter 'y'"),
        ({"tune": {"x": 3}}, {}, "Give a list of choices, or a range"),
        ({"tune": {"x": {"low": 2, "high": 1}}}, {}, "low and high, in that order"),
        ({"tune": {"x": {"low": 0, "hi": 1}}}, {}, "Did you mean 'high'"),
        ({"tune": {"x": {"low": 0, "high": 1, "log": True}}}, {}, "low above 0"),
        ({"iterations": [1, 2]}, {}, "Tune at one of them"),
        ({"parameters": {"kind": "broken"}}, {}, "nothing to beat"),
        ({"count": 2}, {}, "needs at least 3"),
        ({}, {"runs": 10}, "at least 60"),
        ({}, {"held_out": 30}, "a share"),
        ({}, {"algorithm": "other"}, "Unknown algorithm 'other' to tune"),
    ],
)
def test_bad_input(tmp_path, keys, options, complaint):
    with pytest.raises(InputError, match=complaint):
        tune(study(tmp_path, **keys), **options)


def test_the_command_tunes_a_built_in_algorithm_against_the_campaign_s_reference(tmp_path):
    text = """
        problem = "earliness-tardiness"
        ranking = { reference = "edd" }
        instances = [{ generator = "fernandez-viagas", jobs = 20, machines = 5, count = 20 }]
        [[algorithms]]
        name = "edd"
        [[algorithms]]
        name = "ach1"
        parameters = { a = 0.0, b = [0.4, 0.6] }
        tune = { a = { low = 0.5, high = 1 }, c = { low = 20, high = 60, step = 10 } }
    """
    done = command("tune", write(tmp_path / "study.toml", text), "--inline", "--runs", 150, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert "ARPD is measured from the result of edd" in done.stdout
    [table] = tomllib.loads(done.stdout[done.stdout.index("[[algorithms]]") :])["algorithms"]
    assert (table["name"], table["parameters"].keys()) == ("ach1", {"a", "b", "c"})
    assert shopbench.rank(tmp_path / "results/study").height == 3


@pytest.mark.parametrize(
    ("keys", "default", "values"),
    [
        ({"low": 0.4, "high": 0.6}, 0.5, [0.4, 0.42, 0.44, 0.46, 0.48, 0.5, 0.52, 0.54, 0.56, 0.58, 0.6]),
        ({"low": 25, "high": 55}, 30.0, [25.0, *map(float, range(26, 55, 2)), 55.0]),
        ({"low": 2, "high": 6}, 4, [2, 3, 4, 5, 6]),
        ({"low": 1, "high": 100, "log": True}, 4, [1, 2, 4, 6, 10, 16, 25, 40, 63, 100]),
    ],
)
def test_a_range_has_its_ends_and_round_values(keys, default, values):
    space = Space.of(AlgorithmTable(name="mine", tune={"x": keys}), {"x": default})
    assert repr(space.choices["x"]) == repr(values)
