"""Measure the figures in docs/ again: `python -m benchmarks [--write] [--full] [NAME ...]`.

Each benchmark is a module here with a function `measure(full)` that returns Markdown. In the docs that text
stands between `<!-- measured: NAME -->` and `<!-- end -->`, so the folder stays flat: one module a name.
Run nothing else on the machine meanwhile.
"""

import argparse
import sys
import time
from importlib import import_module

from .blocks import pages_by_benchmark, write_block
from .headlines import README, current_readme


def main() -> None:
    pages = pages_by_benchmark()
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"all by default: {', '.join(pages)}")
    parser.add_argument(
        "--write", action="store_true", help="put the results in the docs and the README's headlines"
    )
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
            write_block(name, text)
            README.write_text(current_readme(), "utf-8")


if __name__ == "__main__":
    main()
