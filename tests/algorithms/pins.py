"""What each built-in algorithm returns at a fixed number of iterations, beside its version.

A store keeps a run for as long as its algorithm's version stays the same, so results may change only with the
version. `python -m tests.algorithms.pins` records new algorithms and raised versions in pins.txt.
"""

import warnings
from hashlib import blake2b
from pathlib import Path
from typing import NamedTuple

from shopbench import solve
from shopbench.algorithms.registry import find_algorithm, list_algorithms
from shopbench.problems import PROBLEMS
from tests.support import random_instance

FILE = Path(__file__).with_name("pins.txt")
EVERY = [(problem, name) for problem in PROBLEMS for name in list_algorithms(problem)]

# Jobs, machines and iterations. `auto` plans by size, and the last case is too hard to prove so soon.
CASES = [(7, 3, 200), (18, 4, 300), (40, 6, 300), (90, 5, 300), (30, 16, 300)]
MODEL_CASES = [(5, 3, 200), (6, 2, 200)]  # OR-Tools takes far longer over an iteration


class Pin(NamedTuple):
    version: str
    results: str  # a word for each case: the objective, and a hash of the sequence and the bound


def current(problem, name):
    words = []
    cases = MODEL_CASES if name.startswith(("cp-sat", "mip")) else CASES
    for seed, (jobs, machines, iterations) in enumerate(cases):
        instance = random_instance(problem, f"pin {seed}", jobs, machines, longest=99)
        with warnings.catch_warnings(action="ignore"):
            result = solve(instance, problem, name, iterations=iterations, seed=seed)
        details = blake2b(repr((result.sequence, result.bound)).encode(), digest_size=3).hexdigest()
        words.append(f"{result.objective}:{details}" if result.status.solved else result.status)
    return Pin(find_algorithm(problem, name).version, " ".join(words))


def recorded():
    lines = (line.split(maxsplit=3) for line in FILE.read_text().splitlines())
    return {(problem, name): Pin(version, results) for problem, name, version, results in lines}


def complaint(problem, name, old, new):
    """What a contributor has to do about a pin, or None if it holds."""
    record = "run `python -m tests.algorithms.pins` and commit pins.txt"
    if old is None:
        return f"{name} for {problem} has no pinned results: {record}."
    if old.version != new.version:
        return f"{name} for {problem} has a new version: {record}."
    if old.results != new.results:
        return (
            f"{name} for {problem} gave {old.results} and now gives {new.results}, both as version "
            f"{old.version}, so stores would mix the two. If you meant to change its results, raise `version` "
            f"in its @algorithm, then {record}."
        )
    return None


def record():
    """Pin whatever is new or has a new version. Any other pin stays, so a changed result cannot slip in."""
    pins = recorded()
    for key in EVERY:
        if key not in pins or pins[key].version != find_algorithm(*key).version:
            pins[key] = current(*key)
    FILE.write_text("".join(" ".join((*key, *pin)) + "\n" for key, pin in sorted(pins.items())))


if __name__ == "__main__":
    record()
