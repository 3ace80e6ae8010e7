"""Names stay plain text in every format."""

import csv
import json

import polars as pl
import pytest

from shopbench.analysis.comparison import compare
from shopbench.analysis.text.formats import csv_text, json_text, markdown_text
from shopbench.analysis.text.latex import latex_text
from shopbench.analysis.wording import duration, listing
from tests.analysis.stores import HOSTILE, write_store


def test_csv_defuses_formulas_and_leaves_numbers():
    frame = pl.DataFrame(
        {"=name": ["=1+1", "@x", "-2+3", 'a,"b"'], "n": [-1.5, 0, 1, 2], "list": [[1, 2]] * 4}
    )
    assert list(csv.reader(csv_text(frame).splitlines())) == [
        ["'=name", "n", "list"],
        ["'=1+1", "-1.5", "[1, 2]"],
        ["'@x", "0.0", "[1, 2]"],
        ["'-2+3", "1.0", "[1, 2]"],
        ['a,"b"', "2.0", "[1, 2]"],
    ]


def test_json_keeps_names_and_has_no_infinity():
    frame = pl.DataFrame({"name": HOSTILE[:2], "value": [float("inf"), float("nan")]})
    assert json.loads(json_text(frame)) == [{"name": name, "value": None} for name in HOSTILE[:2]]


@pytest.mark.parametrize(
    ("name", "latex", "markdown"),
    [
        ("<script>", r"\textless{}script\textgreater{}", r"\<script>"),
        ("a_b&c", r"a\_b\&c", "a_b&c"),
        ("[bold]", "{[}bold{]}", "[bold]"),
        ("_x_ [a](b) &lt;", r"\_x\_ {[}a{]}(b) \&lt;", r"\_x\_ [a\](b) \&lt;"),
        ("\\input{x}|$5%\n", r"\textbackslash{}input\{x\}\textbar{}\$5\% ", r"\\input{x}\|\$5% "),
        ("-1.5 t-5", "$-$1.5 t-5", "-1.5 t-5"),
    ],
)
def test_markup_is_escaped(name, latex, markdown):
    assert (latex_text(name), markdown_text(name)) == (latex, markdown)


def test_latex_has_booktabs_rules_and_each_group_s_best_in_bold(tmp_path):
    store = write_store(tmp_path, {"a_1": [10, 12], "b": [11, 10]}, instances=[{"jobs": 5}, {"jobs": 9}])
    lines = compare(store, by="jobs").sheet().latex().splitlines()
    assert [line for line in lines if "&" not in line][1:] == [
        r"\toprule",
        r"\midrule",
        r"\midrule",
        r"\bottomrule",
        r"\end{tabular}",
    ]
    starts = [line.split(" & ")[:4] for line in lines[3:] if "&" in line]
    assert starts == [
        ["5", "1", r"a\_1", r"\textbf{0.00}"],
        ["5", "2", "b", "10.00"],
        ["9", "1", "b", r"\textbf{0.00}"],
        ["9", "2", r"a\_1", "20.00"],
    ]


def test_wording():
    assert list(map(duration, [0, 4.2e-5, 0.0123, 0.9996, 1234.5])) == [
        "0 s",
        "42.0 µs",
        "12.3 ms",
        "1.00 s",
        "1234 s",
    ]
    assert [listing(names, 3) for names in ("a", "ab", "abcde")] == ["a", "a and b", "a, b and 3 more"]
