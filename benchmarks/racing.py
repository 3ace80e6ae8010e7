"""Tuning `ach1` by racing, with a tenth of the runs of the paper's grid, against that grid's best setting."""

from tempfile import TemporaryDirectory

import polars as pl

import shopbench

from .support import table

GRID = "fernandez-viagas-tuning"
SEEDS = range(5)


def measure(full: bool) -> str:
    with TemporaryDirectory() as store:
        shopbench.run(GRID, out=store, inline=True, report=False)
        return against_grid(store)


def against_grid(store: str, seeds=SEEDS) -> str:
    """Each tuning has an empty store, and is given only the ends of the grid's ranges."""
    deviations = shopbench.rank(store, by="instance").filter(pl.col("algorithm") != "neh-edd")
    campaign = shopbench.Campaign.read(GRID)
    base, grid = campaign.algorithms
    ranges = {name: {"low": min(levels), "high": max(levels)} for name, levels in grid.parameters.items()}
    ranged = shopbench.Campaign(**dict(campaign) | {"algorithms": [base, {"name": "ach1", "tune": ranges}]})
    rows = []
    for seed in seeds:
        with TemporaryDirectory() as out:
            tuning = shopbench.tune(ranged, out, runs=deviations.height // 10, seed=seed, inline=True)
        held_out = tuning.comparison.ranking.results.instances["instance"]
        means = (
            deviations.filter(pl.col("instance").is_in(held_out.implode()))
            .group_by("algorithm")
            .agg(pl.mean("arpd"))
        )
        best, arpd = means["arpd"].min(), dict(tuning.comparison.table.select("algorithm", "arpd").rows())
        winner = next((label for label in arpd if "[" in label), "ach1")
        setting = ", ".join(f"{value:g}" for value in tuning.parameters.values())
        figures = [f"{value:.2f}" for value in (arpd["ach1"], arpd[winner], best)]
        rows.append(
            [seed, f"{tuning.runs:,}", tuning.candidates, setting, *figures, f"{arpd[winner] - best:+.2f}"]
        )
    header = ["Seed", "Runs", "Candidates", "Winner's a, b, c", "Defaults", "Winner", "Grid's best", "Gap"]
    return (
        f"{table(header, rows)}\n\nThe figures are the ARPD (%) from `neh-edd` on each seed's {len(held_out)} held-out "
        f"instances. The grid has {deviations.height:,} runs, and its best setting is chosen on those very instances."
    )
