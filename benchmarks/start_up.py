"""How long the commands take to answer, as whole processes."""

import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from .support import table


def measure(full: bool) -> str:
    with TemporaryDirectory() as folder:

        def seconds(words: str, cache: str = "cache") -> float:
            variables = os.environ | {"SHOPBENCH_CACHE": f"{folder}/{cache}"}
            command = [Path(sys.executable).with_name("shopbench"), *words.split()]
            started = time.perf_counter()
            subprocess.run(command, cwd=folder, env=variables, check=True, capture_output=True)
            return time.perf_counter() - started

        seconds("generate vallada --count 1 --out shop.csv")
        solve = "solve shop.csv --problem earliness-tardiness --algorithm ach4"
        rows = [
            [
                "`solve` of a makespan at 50×10 with `auto` and a limit of 1 s, with an empty compile cache",
                seconds("solve shop.csv --problem makespan --time-limit 1", cache="other"),
            ],
            [
                "`run quickstart`, which is `make demo`, with an empty compile cache",
                seconds("run quickstart --out cold"),
            ],
            ["The same with a warm cache, into a new store", seconds("run quickstart --out warm")],
            ["`--help`, median of three", median(seconds("--help") for _ in range(3))],
            ["`solve` with `ach4` at 50×10, median of three", median(seconds(solve) for _ in range(3))],
        ]
    return table(["Command", "Seconds"], [[name, f"{value:.2f}"] for name, value in rows])
