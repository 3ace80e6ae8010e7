"""The report: one HTML file that needs no network, and its charts as files for a paper."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from ..comparison import Comparison, compare_results
from ..ranking.rank import Names, Where, open_results
from ..reading.results import Results
from ..reading.study import Location

if TYPE_CHECKING:
    from .page import Report

REPORT_NAME = "report.html"


def report(
    store: Location,
    out: str | PathLike[str] | None = None,
    *,
    charts: str | PathLike[str] | None = None,
    by: Names = None,
    reference: str | None = None,
    campaign: str | None = None,
    problem: str | None = None,
    exclude: Names = None,
    common: bool = False,
    where: Where = None,
    only: Names = None,
    versions: bool = False,
) -> str:
    """Write the findings, charts, tests and provenance as one HTML file.

    The other arguments are those of `rank`.

    Args:
        out: By default, report.html in the store.
        charts: A folder in which to save every chart, as SVG and as PDF.

    Returns:
        The file's path, or its address on S3.

    Raises:
        InputError: As for `rank`.
        OSError: The store cannot be read, or the file cannot be written.

    Examples:
        >>> shopbench.report("results", "two.html", only=["ach4", "edd"])
        'two.html'
    """
    results = open_results(store, campaign, problem, exclude, where, only, versions)
    return write_report(results, by, reference, common, out, charts)[0]


def write_report(
    results: Results,
    by: Names,
    reference: str | None,
    common: bool,
    out: str | PathLike[str] | None,
    charts: str | PathLike[str] | None,
) -> tuple[str, Comparison]:
    """Also gives the comparison over all instances."""
    from .sections import build_report

    page = build_report(compare_results(results, [], reference, common), by)
    place = save_report(page, out)
    if charts:
        page.save_charts(Path(charts))
    return place, page.comparison


def save_report(report: "Report", out: str | PathLike[str] | None = None) -> str:
    """Write the report, by default as report.html in the store, and say where."""
    content = report.html().encode()
    if out is None:
        store = report.comparison.ranking.results.study.store
        store.write_file(REPORT_NAME, content)
        return f"{store.location}/{REPORT_NAME}"
    path = Path(out) / REPORT_NAME if Path(out).is_dir() else Path(out)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return str(path)
