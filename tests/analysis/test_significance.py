"""Each test against a case worked out by hand, and against a paper's table."""

import math
from itertools import product

import numpy as np
import polars as pl
import pytest
from pytest import approx
from scipy import stats

from shopbench.analysis.charts.differences import cliques
from shopbench.analysis.comparison import compare
from shopbench.analysis.ranking.intervals import margin_of_mean
from shopbench.analysis.statistics import significance as tests
from tests.analysis.stores import write_store

# The mean weights of Adamu et al., Table 1, in its order.
ADAMU = {
    "f1": """
        2.5667 3.6667 10.9000 14.4000 20.2333 26.8000 30.9000 35.8667 1.2667 3.0000 6.1000 6.5667 7.4000
        11.5000 15.9333 19.6667 1.1333 2.7000 3.6333 4.0667 5.7000 8.3000 10.1000 11.5000 0.3333 2.3000
        1.9000 4.1000 4.7333 5.0000 6.3000 7.5667 0.7000 1.7000 1.7333 2.6000 3.1333 3.0667 3.8333 5.8000
    """,
    "f2": """
        2.3333 3.7333 10.6333 14.0000 20.2000 26.6667 30.4333 35.8000 1.4333 3.1333 6.1333 6.4000 7.4667
        11.2667 15.8333 19.5667 1.1333 2.7000 3.6333 4.0667 5.6667 8.2667 10.3333 11.0667 0.3333 2.3333
        1.8000 4.1000 4.7333 4.9667 6.2667 7.5000 0.7000 1.7000 1.7667 2.5667 3.1333 3.0667 3.8000 5.8000
    """,
    "optimum": """
        2.0988 3.2878 9.9533 13.0855 19.0510 25.2832 28.8153 33.9475 1.1988 2.6878 5.4533 5.4855 6.3177
        9.8832 14.2153 17.7142 0.8988 2.2545 2.9533 3.1522 4.5177 6.8832 8.8795 9.4487 0.1888 1.8878
        1.1200 3.1855 3.5843 3.5832 4.6487 7.2655 0.5545 1.5200 1.6215 1.1832 1.5153 2.8322 2.6510 5.3545
    """,
}


def arrays(*samples):
    return [np.array(sample, dtype=float) for sample in samples]


def test_adamu_s_table_3b_comes_out_of_its_table_1(tmp_path):
    objectives = {
        label: [round(float(mean) * 10_000) for mean in text.split()] for label, text in ADAMU.items()
    }
    [row] = tests.significance(
        compare(write_store(tmp_path, objectives)).ranking, "anova", on="objective"
    ).to_dicts()
    assert (row["instances"], round(row["statistic"], 3), round(row["p"], 2)) == (40, 0.174, 0.84)
    assert row["effect"] == approx(23.403 / 7875.914, rel=1e-3)


def test_friedman():
    # The rank sums 5, 8 and 11 give 12 / (4 * 3 * 4) * 210 - 3 * 4 * 4. For three samples, p = exp(-x / 2).
    outcome = tests.friedman(arrays([1, 1, 1, 2], [2, 2, 3, 1], [3, 3, 2, 3]))
    assert outcome[1:4] == approx((4.5, math.exp(-2.25), 4.5 / 8))
    tied = list(np.random.default_rng(1).integers(0, 3, (5, 30)).astype(float))
    assert tests.friedman(tied)[1:3] == approx(tuple(stats.friedmanchisquare(*tied)))


def test_wilcoxon_counts_the_sign_patterns():
    # The equal pair drops out, and only the difference of rank 2 is positive.
    outcome = tests.wilcoxon(*arrays([0, 0, 2, 0, 0, 0, 7], [1, 3, 0, 4, 5, 6, 7]))
    as_extreme = sum(np.dot(signs, range(1, 7)) <= 2 for signs in product((0, 1), repeat=6))
    assert outcome[1:4] == approx((2, 2 * as_extreme / 64, (2 - 19) / 21))


def test_wilcoxon_on_many_tied_differences_is_normal():
    # Sixty equal differences of rank 30.5: mean 915, variance 60 * 30.5² / 4.
    outcome = tests.wilcoxon(*arrays([1] * 40 + [-1] * 20, [0] * 60))
    assert outcome[1:4] == approx((1220, math.erfc(305 / math.sqrt(2 * 15 * 30.5**2)), 1 / 3))


def test_mann_whitney():
    # One of the nine pairs is inverted, and two of the twenty orders have at most one.
    assert tests.mann_whitney(*arrays([1, 2, 4], [3, 5, 6]))[1:4] == approx((1, 0.2, -7 / 9))


def test_kruskal():
    # The rank sums 3, 7 and 11 give 12 / 42 * 179 / 2 - 21.
    assert tests.kruskal(arrays([1, 2], [3, 4], [5, 6]))[1:4] == approx((32 / 7, math.exp(-16 / 7), 32 / 35))


def test_anova():
    # 16 between and 1.5 within, on 2 and 3 degrees of freedom: p = (1 + 2F / 3) ** -1.5.
    assert tests.anova(arrays([1, 2], [3, 4], [5, 6]))[1:4] == approx((16, (35 / 3) ** -1.5, 16 / 17.5))


def test_the_interval_is_student_s():
    counts = np.array([*range(2, 60), 1000, 10**7], dtype=float)
    assert margin_of_mean(counts - 1, counts) == approx(stats.t.ppf(0.975, counts - 1), rel=1e-5)
    assert np.isnan(margin_of_mean(np.zeros(2), np.array([0.0, 1.0]))).all()


def test_holm():
    assert tests.holm([0.04, 0.01, 0.6, 0.035, 0.7]) == approx([0.14, 0.05, 1, 0.14, 1])


def test_the_critical_difference_is_demsar_s():
    # His q for four classifiers is 2.569.
    assert tests.critical_difference(4, 14) == approx(2.569 * math.sqrt(4 * 5 / (6 * 14)), rel=1e-3)


def test_cliques_are_the_longest_stretches_without_a_difference():
    alike = ["ab", "ac", "bc", "cd", "ae"]
    pairs = pl.DataFrame(
        [(*pair, 0.5) for pair in alike] + [("d", "e", 0.01)], ["first", "second", "p_holm"], orient="row"
    )
    assert cliques(list("abcde"), pairs) == [(0, 2), (2, 3)]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", tests.METHODS)
def test_equal_algorithms_do_not_differ(tmp_path, method):
    table = tests.significance(
        compare(write_store(tmp_path, dict.fromkeys("abc", (5, 6, 7)))).ranking, method
    )
    assert set(table.select("p", "effect").rows()) == {(1, 0)}


def test_the_default_is_friedman_then_wilcoxon_with_holm_in_each_group(tmp_path):
    objectives = {
        "worst": [130 + 2 * step for step in range(7)],
        "best": [100] * 7,
        "middle": list(range(101, 108)),
    }
    store = write_store(
        tmp_path, objectives | {"partial": [100] + ["error"] * 6}, instances=[{"jobs": 5}] * 6 + [{"jobs": 9}]
    )
    table = tests.significance(compare(store, by="jobs").ranking)
    assert table.select("jobs", "test", "first", "second", "p_holm", "effect").rows() == [
        (5, "Friedman", None, None, None, 1),
        (5, "Wilcoxon", "best", "middle", 3 * 2 / 64, -1),
        (5, "Wilcoxon", "best", "worst", 3 * 2 / 64, -1),
        (5, "Wilcoxon", "middle", "worst", 3 * 2 / 64, -1),
    ]


def test_a_parameter_study_tests_each_parameter(tmp_path):
    grid = {
        "g[a=1,b=1]": [100, 100],
        "g[a=1,b=2]": [101, 102],
        "g[a=2,b=1]": [110, 111],
        "g[a=2,b=2]": [108, 109],
    }
    settings = {label: {"parameters": {"a": int(label[4]), "b": int(label[8])}} for label in grid}
    table = tests.significance(
        compare(write_store(tmp_path, grid, settings=settings), by="a,b").ranking, "kruskal"
    )
    assert table["first"].to_list() == ["a of g", "b of g"]
    assert table["p"].to_list() == approx([stats.kruskal([0, 0, 1, 2], [10, 11, 8, 9]).pvalue, 1])
