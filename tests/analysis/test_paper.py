"""What a paper needs of a ranking: budgets, versions, chosen parts, the wide table, and the best schedules."""

import csv
import json
import re
import shutil
import subprocess

import duckdb
import polars as pl
import pytest

import shopbench
from shopbench import Campaign, InputError, compare, rank
from shopbench.analysis.reading.query import query
from shopbench.analysis.report.sections import build_report
from shopbench.analysis.text.layout import tests_sheet as sheet_of_tests
from shopbench.analysis.wording import clean_labels
from tests.analysis.stores import HOSTILE, rich_store, write_store
from tests.pipeline.support import generated
from tests.support import ROOT
from tests.support import shopbench as command

SIZES = [{"jobs": 5}] * 2 + [{"jobs": 9}] * 6


def budget_store(folder, recorded=True, **keys):
    """a wins at the small budget and b at the large one; neh has none."""
    objectives, settings = {"neh": [150] * 8}, {"neh": {"budget": {}}}
    for name, rate, base in (("a", 15.0, 110), ("b", 15.0, 120), ("a", 45.0, 105), ("b", 45.0, 100)):
        label = f"{name}[ms_per_operation={rate}]"
        limits = [rate * size["jobs"] * 2 / 1000 for size in SIZES]
        objectives[label] = [
            {
                "objective": base + index * (base > 100),
                **dict.fromkeys(("time_limit", "cpu_seconds", "wall_seconds"), limit),
            }
            for index, limit in enumerate(limits)
        ]
        settings[label] = {"budget": {"ms_per_operation": rate}}
    return write_store(folder, objectives, instances=SIZES, settings=settings if recorded else None, **keys)


@pytest.mark.parametrize("recorded", [True, False])
def test_each_budget_has_its_own_ranking_and_correction(tmp_path, recorded):
    comparison = compare(budget_store(tmp_path, recorded), by="budget")
    assert comparison.table.select("budget", "rank", "algorithm", "arpd", "best_share").rows() == [
        ("15 ms/op", 1, "a", 13.5, 100),
        ("15 ms/op", 2, "b", 23.5, 0),
        ("15 ms/op", 3, "neh", 50, 0),
        ("45 ms/op", 1, "b", 0, 100),
        ("45 ms/op", 2, "a", 8.5, 0),
        ("45 ms/op", 3, "neh", 50, 0),
    ]
    pairs = comparison.tests().drop_nulls("second")
    assert pairs["budget"].to_list() == ["15 ms/op"] * 3 + ["45 ms/op"] * 3
    assert pairs["p_holm"].to_list() == pytest.approx([3 * 2 / 2**8] * 6)
    assert comparison.notes == []
    assert rank(tmp_path, by="budget", reference="a").filter(algorithm="a")["arpd"].to_list() == [0, 0]


def test_the_report_ranks_and_tests_within_each_budget(tmp_path):
    report = build_report(compare(budget_store(tmp_path, ranking={"by": ["budget"]}), []))
    assert report.findings[0].startswith("At 15 ms/op: a ranks first of 3")
    assert report.findings[1].startswith("At 45 ms/op: b ranks first of 3")
    titles = [section.title for section in report.sections if "Significance" in section.title]
    assert titles == ["Significance at 15 ms/op", "Significance at 45 ms/op"]


def test_the_wide_table(tmp_path):
    store = budget_store(tmp_path)
    sheet = compare(store, ["budget", "jobs"], layout="wide").sheet()
    assert (sheet.header, sheet.breaks) == (["budget", "jobs", "neh", "a", "b"], {2, 3, 5, 6})
    assert sheet.rows[:3] + sheet.rows[-1:] == [
        ["15 ms/op", "5", "50.00", "10.50", "20.50"],
        ["15 ms/op", "9", "50.00", "14.50", "24.50"],
        ["15 ms/op", "Average", "50.00", "13.50", "23.50"],
        ["Average", "", "50.00", "11.00", "11.75"],
    ]
    assert sorted(sheet.bold) == [(0, 3), (1, 3), (2, 3), (3, 4), (4, 4), (5, 4), (6, 3)]
    table = rank(store, layout="wide", only="a*")
    assert table.columns == [
        "jobs",
        "machines",
        "a[ms_per_operation=15.0]",
        "a[ms_per_operation=45.0]",
        "notes",
    ]
    assert table.row(-1)[:4] == ("Average", None, 13.5, 8.5)
    latex = compare(store, layout="wide").latex()
    assert ("(15 ms/op)" in latex, "per" in latex) == (True, False)


def test_the_wide_table_marks_gaps_and_carries_the_notes(tmp_path):
    store = write_store(tmp_path, {"a": [11] * 8, "b": [10] * 7 + ["error"]}, instances=SIZES)
    sheet = compare(store, "jobs", layout="wide").sheet()
    assert sheet.rows == [["5", "10.00", "0.00"], ["9", "8.33", "†0.00"], ["Average", "8.75", "†0.00"]]
    assert sheet.bold == {(0, 2)}
    for form in ("table", "csv", "latex"):
        done = command("rank", store, "--layout", "wide", "--format", form)
        assert "Not over all instances" in done.stdout
        assert "1 run ended as error" in (done.stderr if form == "table" else done.stdout)


def test_where_and_only_choose_and_change_no_figure(tmp_path):
    published = [
        {"source": "P", "measure": "arpd", "where": where, "values": {"neh": 1.0}}
        for where in ({}, {"jobs": 5})
    ]
    store = budget_store(tmp_path, published=published)
    chosen = compare(store, where={"jobs": 5}, only=["neh", "a"])
    whole = rank(store, "jobs").filter(~pl.col("algorithm").str.starts_with("b"), jobs=5)
    assert chosen.table.select("algorithm", "arpd").equals(whole.select("algorithm", "arpd"))
    assert chosen.title == "study: makespan, 2 instances with jobs=5, 10 runs"
    assert chosen.published["ours"].to_list() == [None, 50]
    assert not any("not finished" in note for note in chosen.notes)
    done = command(
        "rank",
        store,
        "--where",
        "instance=i0,i7*",
        "--where",
        "jobs=9",
        "--only",
        "b[*45*",
        "--format",
        "json",
    )
    assert [(row["instances"], row["arpd"]) for row in json.loads(done.stdout)] == [(1, 0)]
    for options, complaint in (
        ({"where": {"job": 5}}, "Did you mean 'jobs'"),
        ({"where": {"jobs": 6}}, "No instance has jobs = 6. There are 5 and 9"),
        ({"where": {"jobs": 5, "instance": "i7"}}, "No instance has all"),
        ({"where": "jobs=5"}, "must be a dict"),
        ({"only": "c*"}, "Unknown algorithm 'c"),
        ({"layout": "tall"}, "Unknown layout"),
    ):
        with pytest.raises(InputError, match=complaint):
            rank(store, **options)


def ordered_by(sign):
    return lambda instance, seed, k=0: (sign * instance.processing_times[:, 0]).argsort()


def edit(store, sign, count=8, again=(), **keys):
    algorithms = [{"name": "mine", "function": ordered_by(sign), "parameters": {"k": [1, 2]}}, "neh"]
    campaign = Campaign(
        problem="flowtime", instances=generated(count, machines=1), algorithms=algorithms, **keys
    )
    return shopbench.run(campaign, store, inline=True, report=False, again=again)


@pytest.fixture(scope="module")
def edited(tmp_path_factory):
    """A poor version with three seeds, a good one with two and more instances, and one setting done again."""
    store = tmp_path_factory.mktemp("edited")
    edit(store, -1, repeats=3)
    edit(store, 1, 9, repeats=2)
    edit(store, 1, 9, "mine[k=2]", repeats=2)
    return store


def test_versions_stand_side_by_side_with_a_paired_test(edited):
    comparison = compare(edited, versions=True, only="mine")
    assert comparison.table.select("algorithm", "rank", "instances").rows() == [
        ("mine@2[k=1]", 1, 9),
        ("mine@2[k=2]", 1, 9),
        ("mine@3[k=2]", 1, 9),
        ("mine@1[k=1]", None, 8),
        ("mine@1[k=2]", None, 8),
    ]
    assert comparison.title.endswith(f"{3 * 18 + 2 * 16 + 9} runs")
    first, _, last = comparison.verdicts
    assert first.startswith("mine@2[k=1] is significantly better than mine@1[k=1]: an ARPD of 0.00% against")
    assert first.endswith("on 8 instances (Wilcoxon's signed-rank test with Holm's correction, p = 0.023).")
    assert last.startswith("mine@3[k=2] cannot be told from mine@2[k=2]")
    assert first in comparison.table["notes"][0]
    assert first in " ".join(command("rank", edited, "--versions").stderr.split())
    assert rank(edited, versions=True, reference="mine[k=1]").filter(algorithm="neh")["arpd"][0] == 0
    assert rank(edited).height == 3


def test_going_back_keeps_the_numbers(tmp_path):
    for sign in (-1, 1, -1):
        edit(tmp_path, sign)
    comparison = compare(tmp_path, versions=True)
    assert "Versions are numbered by their first run. The campaign now has mine@1." in comparison.notes
    assert comparison.verdicts[0].startswith("mine@2[k=1] is significantly better")


def test_sql_has_the_planned_runs_with_and_without_this_package(edited):
    sql = "SELECT algorithm, instance, seed, objective, run_id FROM {} ORDER BY run_id"
    ours = query(edited, sql.format("planned"))
    macro = re.search(
        r'title="planned.sql"\n(.*?)```',
        (ROOT / "docs/how-to/read-the-store.md").read_text("utf-8"),
        re.DOTALL,
    )
    theirs = duckdb.connect().execute(macro[1]).execute(sql.format(f"planned('{edited}')")).fetchall()
    assert (ours.height, ours.rows()) == (45, theirs)
    means = query(
        edited, "SELECT algorithm, avg(objective) AS mean FROM planned WHERE due_date_range > 0 GROUP BY 1"
    )
    assert dict(means.rows()) == pytest.approx(dict(rank(edited).select("algorithm", "objective").rows()))


def test_export_gives_each_instance_s_best_schedule(tmp_path):
    def run(objective, sequence, **columns):
        return {"objective": objective, "sequence": sequence, **columns}

    objectives = {
        "=a": [run(70, [0, 1]), run(25, [1, 0], bound=25, status="optimal"), "error"],
        "b": [run(65, [1, 0]), run(25, [0, 1], cpu_seconds=2.0), "error"],
    }
    instances = [
        {"instance": "s10", "decimals": 1},
        {"instance": "s9", "job_names": ["gear box", "shaft"]},
        {},
    ]
    store = write_store(tmp_path / "store", objectives, instances=instances)
    columns = ("instance", "objective", "optimal", "algorithm", "sequence")
    expected = [
        ("i2", None, False, None, None),
        ("s9", 25, True, "=a", "shaft; gear box"),
        ("s10", 6.5, False, "b", "1 0"),
    ]
    assert command("export", store, "--out", tmp_path / "new/best.json").returncode == 0
    rows = json.loads((tmp_path / "new/best.json").read_text())
    assert [tuple(map(row.get, columns)) for row in rows] == expected
    assert "ended as error" in rows[1]["notes"]
    shopbench.export(store, tmp_path / "best.xlsx")
    assert pl.read_excel(tmp_path / "best.xlsx").select(columns).rows() == expected
    shopbench.export(store, tmp_path / "best.csv", only="=a", where={"instance": "s10"})
    [row] = csv.DictReader((tmp_path / "best.csv").read_text().splitlines())
    assert (row["algorithm"], row["objective"]) == ("'=a", "7.0")
    with pytest.raises(InputError, match="end its name with"):
        shopbench.export(store, "best.txt")


def test_clean_labels():
    text = "ig[max_size=4,t=0.5,lines=2+3,ms_per_operation=15.0] and x[time_limit=0.5], but [bold] or a[1]"
    assert (
        clean_labels(text) == "ig (max size=4, t=0.5, lines=2+3, 15 ms/op) and x (0.5 s), but [bold] or a[1]"
    )


def latex_pages(folder):
    """A document with every layout that LaTeX gets."""
    names = [
        *HOSTILE,
        "grid[k=2]",
        "grid[k=4]",
        "~^%#${}`!`--",
        "Łącki-Müller ð α≤β",
        "流れ 🙂\u202e\n\\\\",
        "*",
    ]
    hostile, budgets = rich_store(folder / "hostile", names), budget_store(folder / "budgets")
    overall = compare(hostile)
    sheets = [
        compare(budgets, layout="wide").sheet(),
        compare(budgets, ["budget", "jobs"], layout="wide").sheet(),
        compare(budgets, "budget").sheet(),
        sheet_of_tests(compare(budgets, "budget").tests()),
        compare(hostile, [names[0], "jobs"], layout="wide").sheet(),
        compare(hostile, "k", only="grid").sheet(),
        *(
            table.sheet
            for section in build_report(overall).sections
            for table in section.tables
            if table.latex
        ),
    ]
    body = "\n\\newpage\n".join(f"\\noindent{sheet.latex()}" for sheet in sheets)
    preamble = r"\documentclass{article}\usepackage{booktabs}"
    preamble += r"\usepackage[paperwidth=40cm,paperheight=13cm,margin=1cm]{geometry}"
    (folder / "tables.tex").write_text(
        f"{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}\n", "utf-8"
    )
    return len(sheets)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="TeX is not installed")
def test_every_latex_layout_compiles(tmp_path):
    pages = latex_pages(tmp_path)
    options = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"]
    done = subprocess.run(
        ["pdflatex", *options, "tables.tex"], cwd=tmp_path, capture_output=True, timeout=300
    )
    log = (tmp_path / "tables.log").read_text("latin-1")
    assert done.returncode == 0, log[-2000:]
    assert f"({pages} pages" in log
    assert "Missing character" not in log
