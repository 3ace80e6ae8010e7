"""What the benchmarks share."""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any

from shopbench import Instance
from shopbench.generators.registry import find_generator


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def design(generator: str, count: int, seed: int = 1, **factors: Sequence[Any]) -> list[Instance]:
    """`count` instances for each combination of the factors, as a campaign would make them."""
    maker = find_generator(generator)
    classes = [
        maker.resolve(dict(zip(factors, values, strict=True))) for values in product(*factors.values())
    ]
    return [maker.make(parameters, seed, index) for parameters in classes for index in range(count)]
