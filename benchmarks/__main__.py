"""Measure the figures in docs/ again: `python -m benchmarks [--write] [--full] [NAME ...]`.

Each benchmark is a module here with a function `measure(full)` that returns Markdown. In the docs that text
stands between `<!-- measured: NAME -->` and `<!-- end -->`, so the folder stays flat: one module a name.
Run nothing else on the machine meanwhile.
"""

import argparse
import re
import sys
import time
from importlib import import_module
from pathlib import Path

DOCS = Path(__file__).parents[1] / "docs"
BLOCK = re.compile(r"(<!-- measured: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def pages_by_benchmark() -> dict[str, Path]:
    pages = sorted(DOCS.rglob("*.md"))
    return {block[2]: page for page in pages for block in BLOCK.finditer(page.read_text(encoding="utf-8"))}


def write_block(page: Path, name: str, text: str) -> None:
    def replace(block: re.Match[str]) -> str:
        return f"{block[1]}{text.strip()}\n{block[3]}" if block[2] == name else block[0]

    page.write_text(BLOCK.sub(replace, page.read_text(encoding="utf-8")), encoding="utf-8")


def main() -> None:
    pages = pages_by_benchmark()
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"all by default: {', '.join(pages)}")
    parser.add_argument("--write", action="store_true", help="put the results in the docs")
    parser.add_argument("--full", action="store_true", help="whole designs in place of samples; takes hours")
    options = parser.parse_args()
    if unknown := set(options.names) - set(pages):
        parser.error(f"no page in docs/ has a block for {', '.join(sorted(unknown))}")
    for name in options.names or pages:
        started = time.monotonic()
        text = import_module(f"benchmarks.{name}").measure(options.full)
        print(f"## {name}\n\n{text}\n", flush=True)
        print(f"{name} took {time.monotonic() - started:.0f} s", file=sys.stderr)
        if options.write:
            write_block(pages[name], name, text)


if __name__ == "__main__":
    main()
