"""The report, also as a browser shows it."""

import shutil
from pathlib import Path
from xml.etree import ElementTree

import altair as alt
import pytest

from shopbench.analysis.comparison import compare
from shopbench.analysis.report import save_report
from shopbench.analysis.report.sections import build_report
from tests.analysis.stores import HOSTILE, proved, rich_store, write_store

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
CHARTS = [
    "ranking",
    "quality-time",
    "classes-1",
    "classes-2",
    "critical-difference",
    "pairs",
    "profiles",
    "convergence",
    "parameters",
    "paper",
    "paper-figures",
    "failures",
]


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return rich_store(
        tmp_path_factory.mktemp("rich"), [*HOSTILE[:3], "grid[k=2]", "grid[k=4]", *HOSTILE[3:], "flaky"]
    )


@pytest.fixture(scope="module")
def report(store):
    return build_report(compare(store))


def test_every_chart_is_valid_vega_lite(report):
    assert [figure.name for figure in report.figures] == CHARTS
    for figure in report.figures:
        spec = {key: value for key, value in figure.spec.items() if key != "datasets"}
        kind = alt.ConcatChart if "concat" in spec else alt.LayerChart if "layer" in spec else alt.Chart
        kind.validate(spec)


def test_every_chart_is_exported(report, tmp_path):
    report.save_charts(tmp_path)
    for name in CHARTS:
        assert (tmp_path / f"{name}.pdf").read_bytes().startswith(b"%PDF")
    assert set(HOSTILE) <= {element.text for element in ElementTree.parse(tmp_path / "ranking.svg").iter()}


def test_the_findings_say_what_the_numbers_do(tmp_path):
    def runs(objectives, seconds):
        return [{"objective": objective, "cpu_seconds": seconds} for objective in objectives]

    objectives = {
        "good": [proved(100)] * 11 + runs([112], 1),
        "quick": runs([*range(110, 121), 100], 0.01),
        "poor": runs([200] * 12, 5),
    }
    store = write_store(tmp_path, objectives, instances=[{"jobs": 5}] * 11 + [{"jobs": 9}])
    text = " ".join(build_report(compare(store)).findings)
    for claim in (
        "good ranks first of 3 algorithms, with an ARPD of 1.00%",
        "good is significantly better than every other ranked algorithm",
        "quality and time, are good and quick.",
        "good leads in 1 of 2 classes",
        "quick at 9",
        "proved for 11 of the 12 instances",
    ):
        assert claim in text


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(
    ("objectives", "finding"),
    [
        ({"a": [5]}, "a is the only ranked algorithm"),
        ({"a": [0, 0], "b": [0, 0], "c": [0, 0]}, "a, b and c share first place"),
        ({"a": [5, 6], "b": [6, 6]}, "do not tell a apart from b"),
        ({"a": ["error"], "b": ["timeout"]}, "Nothing can be ranked"),
        ({"a": [5, "error"], "b": ["error", 5]}, "Nothing can be ranked"),
        (
            {
                "a": [{"objective": 5, "cpu_seconds": 0}],
                "b": [{"objective": 6, "cpu_seconds": 0}],
                "c": [None],
            },
            "a ranks first",
        ),
    ],
)
def test_a_thin_store_still_gives_a_report(tmp_path, objectives, finding):
    path = Path(save_report(build_report(compare(write_store(tmp_path, objectives)))))
    assert path == tmp_path / "report.html"
    assert finding in path.read_text("utf-8")


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_a_browser_draws_every_chart_offline(store, tmp_path):
    from playwright.sync_api import sync_playwright

    address = Path(
        save_report(build_report(compare(store, []), "jobs"), tmp_path / "new" / "page.html")
    ).as_uri()
    complaints, requests = [], []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET).new_page()
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", complaints.append)
        page.on("dialog", complaints.append)
        page.on("request", lambda request: requests.append(request.url))
        page.goto(address)
        page.wait_for_selector("body[data-charts=drawn]", timeout=120_000)
        assert requests == [address]
        for name in CHARTS:
            marks = page.locator(f"#{name} .role-mark > *")
            assert marks.evaluate_all(
                "marks => marks.some(mark => mark.getBoundingClientRect().width > 0)"
            ), name
        assert set(HOSTILE) <= set(page.locator("#ranking text").all_text_contents())
        assert set(HOSTILE) <= set(page.locator("td").all_text_contents())
        assert page.locator("h1").text_content() == HOSTILE[0]
        page.locator("#quality-time .mark-symbol.role-mark path[aria-label*=alert]").hover()
        assert HOSTILE[0] in page.locator("#vg-tooltip-element").text_content()
        assert (page.locator("script").count(), page.locator("img").count()) == (3, 0)
        with page.expect_download() as saved:
            page.locator("#ranking [data-save=svg]").click()
        assert ElementTree.parse(saved.value.path()).getroot().tag.endswith("svg")
    assert complaints == []
