"""Every measure, against figures worked out by hand or by plain loops."""

import random
import statistics
import subprocess
import sys

import pytest
from pytest import approx

from shopbench import InputError, rank
from tests.analysis.stores import proved, write_store


def rows(table):
    return {row["algorithm"]: row for row in table.to_dicts()}


def timed(objective, seconds):
    return {"objective": objective, "cpu_seconds": seconds}


def test_every_measure_of_a_small_case(tmp_path):
    objectives = {
        "a": [proved(100) | {"cpu_seconds": 4}, timed(220, 8), timed(50, 3)],
        "b": [timed(110, 1), timed(200, 2), timed(50, 0)],
        "c": [timed(140, 1), timed(210, 5), timed(60, 3)],
    }
    table = rank(write_store(tmp_path, objectives))
    assert table["algorithm"].to_list() == ["a", "b", "c"]
    # Deviations: a 0, 10, 0; b 10, 0, 0; c 40, 5, 20. Mean times per instance: 2, 5, 2.
    expected = {
        "rank": [1, 1, 3],
        "arpd": [10 / 3, 10 / 3, 65 / 3],
        "rdi": [100 / 3, 25 / 3, 250 / 3],
        "best_share": [200 / 3, 200 / 3, 0],
        "optimal_share": [100, 0, 0],
        "proved_share": [100 / 3, 0, 0],
        "mean_rank": [5.5 / 3, 4.5 / 3, 8 / 3],
        "objective": [370 / 3, 120, 410 / 3],
        "act": [5, 1, 3],
        "arpt": [(2 + 1.6 + 1.5) / 3, (0.5 + 0.4 + 0) / 3, (0.5 + 1 + 1.5) / 3],
    }
    for column, values in expected.items():
        assert table[column].to_list() == approx(values), column
    assert table["efficient"].to_list() == [False, True, False]
    # Student's t with two degrees of freedom is 4.3027, and a's standard error is 10 / 3.
    assert table.select("arpd_low", "arpd_high").row(0) == approx(
        (-3.3027 * 10 / 3, 5.3027 * 10 / 3), rel=1e-4
    )


@pytest.mark.parametrize("problem", ["makespan", "jit-count"])
def test_groups_equal_plain_loops(tmp_path, problem):
    draw, sign = random.Random(problem), -1 if problem == "jit-count" else 1
    seeds = {
        label: [[draw.randint(0, 6) for _ in range(draw.randint(1, 3))] for _ in range(30)]
        for label in "abcd"
    }
    instances = [{"jobs": 5 + index % 2, "factors": {"spread": index % 3 / 2}} for index in range(30)]
    table = rank(write_store(tmp_path, seeds, problem=problem, instances=instances), by=["jobs", "spread"])
    assert table.height == 24
    for row in table.to_dicts():
        deviations, places, hits = [], [], []
        for index in range(30):
            if (5 + index % 2, index % 3 / 2) == (row["jobs"], row["spread"]):
                costs = {label: [sign * value for value in seeds[label][index]] for label in seeds}
                best, own = min(map(min, costs.values())), statistics.mean(costs[row["algorithm"]])
                means = sorted(map(statistics.mean, costs.values()))
                deviations.append(100 * (own - best) / (abs(best) or 1))
                places.append(statistics.mean(place for place, mean in enumerate(means, 1) if mean == own))
                hits.append(100 * statistics.mean(cost == best for cost in costs[row["algorithm"]]))
        expected = list(map(statistics.mean, (deviations, places, hits)))
        assert [row["arpd"], row["mean_rank"], row["best_share"]] == approx(expected)


def test_seeds_are_averaged_per_instance_first(tmp_path):
    table = rank(write_store(tmp_path, {"many": [[100, 120, 140], 100], "one": [110, 150]}))
    assert table.select("algorithm", "arpd").rows() == [("many", approx(10)), ("one", approx(30))]


def test_a_higher_objective_wins_when_maximising(tmp_path):
    store = write_store(tmp_path, {"low": [6, 4], "high": [8, 5]}, problem="jit-count")
    assert rank(store).select("algorithm", "arpd", "objective").rows() == [("high", 0, 6.5), ("low", 22.5, 5)]
    assert rows(rank(store, reference="low"))["high"]["arpd"] == approx(-(100 / 3 + 25) / 2)


def test_each_reference(tmp_path):
    instances = [{"best_known": {"makespan": 80, "flowtime": 1}}, {}]
    write_store(tmp_path, {"exact": [None, proved(40)]}, name="proofs", instances=instances)
    write_store(tmp_path, {"a": [100, 50], "b": [120, 60]}, instances=instances)
    expected = {"best": 0, "optimum": 12.5, None: 12.5, "best-known": 25, "Best_Known": 25, "b": -100 / 6}
    for reference, arpd in expected.items():
        assert rows(rank(tmp_path, reference=reference))["a"]["arpd"] == approx(arpd), reference


def test_one_run_s_bound_proves_another_s_schedule(tmp_path):
    table = rank(write_store(tmp_path, {"bounder": [{"objective": 12, "bound": 10}], "finder": [10]}))
    assert table.select("algorithm", "optimal_share", "proved_share").rows() == [
        ("finder", 100, 0),
        ("bounder", 0, 0),
    ]


def test_values_beyond_float_precision_are_told_apart(tmp_path):
    table = rows(rank(write_store(tmp_path, {"a": [proved(10**17)], "b": [10**17 + 1]})))
    assert (table["b"]["best_share"], table["b"]["optimal_share"]) == (0, 0)


def test_an_invalid_run_is_never_ranked_or_believed(tmp_path):
    cheat = {"status": "invalid", "objective": 1, "bound": 500}
    table = rows(rank(write_store(tmp_path, {"honest": [100], "cheat": [cheat]})))
    assert table["honest"]["arpd"] == 0
    assert [table["cheat"][column] for column in ("rank", "arpd", "missing", "failed")] == [None, None, 1, 1]


@pytest.mark.parametrize("gap", ["unsupported", "timeout"])
def test_an_algorithm_s_gaps_change_nobody_else_s_figures(tmp_path, gap):
    full = {"a": [100, 100, 130], "b": [110, 150, 100]}
    alone = rank(write_store(tmp_path / "alone", full))
    store = write_store(tmp_path / "with", full | {"partial": [timed(100, 50), gap, gap]})
    table = rank(store)
    assert table.head(2).equals(alone)
    assert table.select("algorithm", "rank", "instances", "missing", "arpd").row(2) == (
        "partial",
        None,
        1,
        2,
        0,
    )
    common = rank(store, common=True)
    assert common.select("algorithm", "rank", "instances").rows() == [
        ("a", 1, 1),
        ("partial", 1, 1),
        ("b", 3, 1),
    ]


def test_an_incomplete_algorithm_is_ranked_in_the_classes_that_it_completes(tmp_path):
    store = write_store(
        tmp_path, {"a": [11, 10], "small": [10, "unsupported"]}, instances=[{"jobs": 5}, {"jobs": 50}]
    )
    table = rank(store, by="jobs").select("jobs", "algorithm", "rank")
    assert table.rows() == [(5, "small", 1), (5, "a", 2), (50, "a", 1), (50, "small", None)]


def test_if_all_have_gaps_they_meet_on_the_shared_instances(tmp_path):
    table = rank(
        write_store(tmp_path, {"a": [10, "error", 10], "b": [12, 10, "error"], "broken": ["error"] * 3})
    )
    assert table.select("algorithm", "rank", "instances").rows() == [
        ("a", 1, 1),
        ("b", 2, 1),
        ("broken", None, 0),
    ]


def test_a_running_campaign_is_ranked_on_what_all_have_run(tmp_path):
    objectives = {
        "a": [10, 10, 10, 99],
        "b": [11, 11, 11, None],
        "late": [12, None, None, None],
        "idle": [None] * 4,
    }
    table = rank(write_store(tmp_path, objectives)).select("algorithm", "rank", "instances")
    assert table.rows() == [("a", 1, 3), ("b", 2, 3), ("late", None, 1), ("idle", None, 0)]


def test_parameters_pool_settings_and_combine_with_factors(tmp_path):
    grid = {
        "g[a=1,b=1]": [100, 100],
        "g[a=1,b=2]": [120, 140],
        "g[a=2,b=1]": [105, 150],
        "g[a=2,b=2]": [105, 170],
    }
    settings = {label: {"parameters": {"a": int(label[4]), "b": int(label[8])}} for label in grid}
    store = write_store(
        tmp_path, grid | {"plain": [200, 200]}, settings=settings, instances=[{"jobs": 1}, {"jobs": 2}]
    )
    assert rank(store, by=["a"]).select("a", "algorithm", "arpd").rows() == [
        (1, "g[a=1]", 15),
        (2, "g[a=2]", 32.5),
        (None, "plain", 100),
    ]
    assert rank(store, by="a, jobs").select("jobs", "a", "arpd").rows()[:2] == [(1, 2, 5), (1, 1, 10)]


def test_awkward_factors(tmp_path):
    factors = [{"rank": 1, "kind": "x", "size": 1}, {"rank": 1, "kind": 2, "size": 0.5}, {}]
    store = write_store(tmp_path, {"a": [1, 2, 3]}, instances=[{"factors": row} for row in factors])
    table = rank(store, by=["rank", "kind", "size"]).select("by_rank", "kind", "size", "objective")
    assert table.rows() == [(1, "2", 0.5, 2), (1, "x", 1.0, 1), (None, None, None, 3)]


def test_the_campaign_sets_the_defaults(tmp_path):
    ranking = {"reference": "best", "by": ["jobs"], "exclude": ["exact"]}
    store = write_store(tmp_path, {"a": [110], "exact": [100]}, ranking=ranking)
    assert rank(store).select("jobs", "algorithm", "arpd", "best_share").rows() == [(5, "a", 10, 100)]
    assert rank(store, by=[], exclude=[]).select("rank", "algorithm").rows() == [(1, "exact"), (2, "a")]


def test_the_mean_objective_is_in_the_user_s_unit(tmp_path):
    assert rank(write_store(tmp_path, {"a": [1250]}, instances=[{"decimals": 2}]))["objective"][0] == approx(
        12.5
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"by": "job"}, "Did you mean 'jobs'"),
        ({"reference": "optimal"}, "Did you mean 'optimum'"),
        ({"exclude": ["z"]}, "Unknown algorithm 'z'"),
        ({"exclude": ["a"]}, "nothing to rank"),
        ({"campaign": "stud"}, "Did you mean 'study'"),
        ({"problem": "flowtime"}, "Choose from: makespan"),
    ],
)
def test_bad_options_name_the_choices(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        rank(write_store(tmp_path, {"a": [1]}), **options)


def test_ranking_loads_no_heavy_package(tmp_path):
    code = (
        "import sys, shopbench, shopbench.analysis.comparison, "
        "shopbench.analysis.report\nshopbench.rank(sys.argv[1])\nprint([name for name in ('ray', 'prefect', "
        "'numba', 'scipy', 'altair') if name in sys.modules])"
    )
    command = [sys.executable, "-c", code, write_store(tmp_path, {"a": [1, 2]})]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "[]\n"


def test_text_levels_sort_by_their_numbers(tmp_path):
    instances = [{"factors": {"lines": lines}} for lines in ("10+10", "2+10", "2+4")]
    table = rank(write_store(tmp_path, {"a": [1, 2, 3]}, instances=instances), by="lines")
    assert table["lines"].to_list() == ["2+4", "2+10", "10+10"]
