"""The report: one HTML file that needs no network, and its charts as files for a paper."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .page import Report

REPORT_NAME = "report.html"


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
