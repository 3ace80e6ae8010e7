"""A hundred faults on hosts in network namespaces, in pieces of a few minutes. This needs root.

`python -m benchmarks.soak FOLDER [PIECE ...]` does those pieces and keeps their findings there. With no piece
it does the missing ones, and prints the table.
"""

import json
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

from .cluster import bridge_services
from .faults import Findings, Soak
from .hosts import isolated, network
from .support import table

_PIECES = 5
# What each fault is called, and how many a piece has.
_FAULTS = {
    "child": ("A run's process is killed", 10),
    "worker": ("A Ray worker is killed", 4),
    "relay": ("A node's relay is killed", 1),
    "node": ("A whole node is killed", 1),
    "driver": ("The driver is killed", 1),
    "silence": ("A node falls silent for good", 1),
    "partition": ("A node is cut off for 2 to 20 s", 1),
    "prefect": ("Prefect is cut off for 6 to 12 s", 1),
}


def _faults(piece: int) -> list[str]:
    faults = [fault for fault, (_, count) in _FAULTS.items() for _ in range(count)]
    random.Random(piece).shuffle(faults)
    return faults


def _do_here(piece: int) -> Findings:
    with network() as hosts, tempfile.TemporaryDirectory() as folder, bridge_services() as variables:
        return Soak(Path(folder), variables, nodes=2, seed=piece, hosts=hosts).run(_faults(piece))


def _findings(folder: Path, pieces: Iterable[int]) -> dict[int, Findings]:
    folder.mkdir(parents=True, exist_ok=True)
    paths = {piece: folder / f"{piece}.json" for piece in pieces}
    for piece, path in paths.items():
        if not path.exists():
            path.write_bytes(subprocess.check_output(isolated("benchmarks.soak", "--here", piece)))
    return {piece: Findings(*json.loads(path.read_text())) for piece, path in paths.items()}


def _summary(findings: dict[int, Findings]) -> str:
    costs = [
        each
        for piece, found in findings.items()
        for each in zip(_faults(piece), found.redone, found.idle, strict=True)
    ]
    rows = []
    for fault, (name, _) in _FAULTS.items():
        _, redone, idle = zip(*(each for each in costs if each[0] == fault), strict=True)
        rows.append((name, len(redone), f"{max(redone):.1f} s", f"{max(idle):.1f} s"))
    runs, stored, differing = (sum(found[column] for found in findings.values()) for column in range(3))
    back = max(seconds for found in findings.values() for seconds in found.back)
    return (
        f"{table(['Fault', 'Times', 'Most finished work redone', 'Longest wait of a healthy core'], rows)}\n\n"
        f"After these {len(costs)} faults, in {len(findings)} campaigns on two nodes of one CPU, the stores' files "
        f"hold {stored:,} rows and undisturbed campaigns' hold {runs:,}. Rows that differ in any column but the "
        f"times: {differing}. A node was at work again at most {back:.1f} s after its partition healed."
    )


def measure(full: bool) -> str:
    with tempfile.TemporaryDirectory() as folder:
        return _summary(_findings(Path(folder), range(_PIECES * (4 if full else 1))))


if __name__ == "__main__":
    where, *numbers = sys.argv[1:]
    if where == "--here":
        print(json.dumps(_do_here(int(numbers[0]))))
    else:
        print(_summary(_findings(Path(where), map(int, numbers) if numbers else range(_PIECES))))
