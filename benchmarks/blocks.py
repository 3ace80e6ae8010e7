"""The places in the docs that benchmarks write: between `<!-- measured: NAME -->` and `<!-- end -->`."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
_BLOCK = re.compile(r"(<!-- measured: (\w+) -->\n)(.*?)(<!-- end -->)", re.DOTALL)


def pages_by_benchmark() -> dict[str, Path]:
    pages = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
    return {block[2]: page for page in pages for block in _BLOCK.finditer(page.read_text("utf-8"))}


def read_block(name: str) -> str:
    text = pages_by_benchmark()[name].read_text("utf-8")
    return next(block[3] for block in _BLOCK.finditer(text) if block[2] == name)


def write_block(name: str, text: str) -> None:
    def replace(block: re.Match[str]) -> str:
        return f"{block[1]}{text.strip()}\n{block[4]}" if block[2] == name else block[0]

    page = pages_by_benchmark()[name]
    page.write_text(_BLOCK.sub(replace, page.read_text("utf-8")), "utf-8")


def table_rows(text: str) -> dict[str, dict[str, str]]:
    """The first table in some Markdown: each row's cells by heading, under the text of its first cell."""
    lines = re.search(r"(^\|.*\n)+", text + "\n", re.MULTILINE)
    if lines is None:
        return {}
    header, _, *rows = ([cell.strip() for cell in line[1:-1].split("|")] for line in lines[0].splitlines())
    return {row[0]: dict(zip(header, row, strict=False)) for row in rows}
