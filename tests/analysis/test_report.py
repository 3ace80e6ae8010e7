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


def test_the_report_has_the_seeds_and_each_instance(tmp_path):
    objectives = {"a": [[100, 104, 108], [200, 200, "error"]], "b": [110, 210]}
    report = build_report(compare(write_store(tmp_path, objectives, instances=[{"decimals": 1}, {}])))
    sheets = {section.title: section.tables[0].sheet for section in report.sections if section.tables}
    assert report.facts["seeds"] == "3"
    assert sheets["Spread over seeds"].rows == [
        ["a", "2 to 3", "0.00", "2.83", "4.00", "2.00"],
        ["b", "1", "7.50", "7.50", "7.50", "–"],
    ]
    assert sheets["Instance by instance"].rows == [
        ["i0", "5×2", "10.00", "10.40", "11.00"],
        ["i1", "5×2", "200", "203.3", "210"],
    ]


# The pairs of a chart's texts whose boxes, which may be turned, have no gap along any of their sides.
OVERLAPS = """figure => {
  const texts = [...figure.querySelectorAll("svg text")].filter(
    text => text.textContent.trim() && getComputedStyle(text).opacity > 0);
  const corners = texts.map(text => {
    const {x, y, width, height} = text.getBBox(), top = y + 2, bottom = y + height - 2;
    return [[x, top], [x + width, top], [x + width, bottom], [x, bottom]].map(
      point => new DOMPoint(...point).matrixTransform(text.getScreenCTM()));
  });
  const apart = (one, other) => [0, 1].some(side => {
    const along = box => box.map(p => p.x * (one[side + 1].x - one[side].x) + p.y * (one[side + 1].y - one[side].y));
    return Math.max(...along(one)) <= Math.min(...along(other)) || Math.max(...along(other)) <= Math.min(...along(one));
  });
  return texts.flatMap((text, i) => texts.slice(0, i).filter(
    (_, j) => !apart(corners[i], corners[j]) && !apart(corners[j], corners[i])
  ).map(other => [figure.id, text.textContent, other.textContent]));
}"""


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_long_labels_fit_and_do_not_overlap(tmp_path):
    from playwright.sync_api import sync_playwright

    grid = [
        f"my-iterated-greedy[removed={removed},temperature={heat},ms_per_operation=15.0]"
        for removed in (2, 4, 8)
        for heat in (0.1, 0.4, 1.6)
    ]
    store = rich_store(tmp_path, ["tightness", "WWW-MMM-WIDE-CAPITALS", *grid, "ig", "neh", "flaky"])
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)
        page = browser.new_page(viewport={"width": 1200, "height": 800})
        page.goto(Path(save_report(build_report(compare(store)))).as_uri())
        page.wait_for_selector("body[data-charts=drawn]", timeout=120_000)
        assert page.locator(".scroll").first.evaluate("box => box.scrollWidth - box.clientWidth") == 0
        assert page.evaluate("document.documentElement.scrollWidth") == 1200
        assert set(grid) <= set(page.locator("#ranking text").all_text_contents())
        assert [pair for figure in page.locator("figure").all() for pair in figure.evaluate(OVERLAPS)] == []
