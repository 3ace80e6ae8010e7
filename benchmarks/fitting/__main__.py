"""Fit a beam's constants on generated instances, and compare them with the present ones on held-out instances."""

import argparse
from collections.abc import Sequence

from ..support import design, table
from .fit import fit, score
from .guides import FITTABLE

FEWEST = {"instances": 1, "passes": 1, "population": 5, "generations": 1, "seed": 0}


def read_options(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.fitting", description=__doc__)
    parser.add_argument("problem", choices=FITTABLE)
    parser.add_argument("--jobs", type=int, nargs="+", help="in place of the usual sizes")
    parser.add_argument("--machines", type=int, nargs="+", help="likewise")
    parser.add_argument(
        "--instances", type=int, default=3, help="of each class, and as many held out (%(default)s)"
    )
    parser.add_argument("--passes", type=int, default=6, help="of width 1, 2, 4 and so on (%(default)s)")
    parser.add_argument("--population", type=int, default=30, help="candidates in a generation (%(default)s)")
    parser.add_argument("--generations", type=int, default=30, help="after the first (%(default)s)")
    parser.add_argument("--seed", type=int, default=1, help="of the instances and the search (%(default)s)")
    options = parser.parse_args(arguments)
    for name, fewest in FEWEST.items():
        if getattr(options, name) < fewest:
            parser.error(f"--{name} must be at least {fewest}")
    return options


def main(arguments: Sequence[str] | None = None) -> None:
    options = read_options(arguments)
    problem, passes = options.problem, options.passes
    present, _, factors, _ = FITTABLE[problem]
    factors = factors | {name: sizes for name in ("jobs", "machines") if (sizes := getattr(options, name))}
    instances = design("fernandez-viagas", 2 * options.instances, options.seed, **factors)
    training, held_out = instances[::2], instances[1::2]

    fitted = fit(problem, training, passes, options.population, options.generations, options.seed)

    print(table(["Constant", "Present", "Fitted"], ([name, present[name], fitted[name]] for name in present)))
    rows = []
    for name, sample in ("Training", training), ("Held out", held_out):
        old, new = (score(problem, constants, sample, passes) for constants in (present, fitted))
        rows.append([name, len(sample), f"{old:.1f}", f"{new:.1f}", f"{100 * (new / old - 1):+.3f}"])
    print(f"\n{table(['Sample', 'Instances', 'Present', 'Fitted', 'Change (%)'], rows)}")
    print("\nA score is the geometric mean of 1 + the objective; lower is better.")


if __name__ == "__main__":
    main()
