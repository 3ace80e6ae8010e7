"""What the benchmarks share."""

from collections.abc import Iterable, Sequence
from itertools import product
from pathlib import Path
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


def sleeping(folder: Path, seconds: float, instances: int, repeats: int) -> dict[str, Any]:
    """The keys of a campaign whose runs only sleep. Its function is written into the folder."""
    source = (
        "import time\n\ndef run(instance, seed, seconds):\n    time.sleep(seconds)\n    return range(50)\n"
    )
    (folder / "sleeper.py").write_text(source)
    return {
        "problem": "makespan",
        "repeats": repeats,
        "instances": {"generator": "fernandez-viagas", "jobs": 50, "machines": 3, "count": instances},
        "algorithms": {"name": "sleeper", "function": "sleeper.py:run", "parameters": {"seconds": seconds}},
        "folder": str(folder),
    }


def s3_variables(port: int) -> dict[str, str]:
    """All that an S3 client needs to reach a server on loopback, so that it asks nobody else."""
    return {
        "AWS_ENDPOINT_URL": f"http://127.0.0.1:{port}",
        "AWS_ACCESS_KEY_ID": "test",
        "AWS_SECRET_ACCESS_KEY": "test",
        "AWS_DEFAULT_REGION": "us-east-1",
        "AWS_EC2_METADATA_DISABLED": "true",
        "no_proxy": "127.0.0.1",
    }
