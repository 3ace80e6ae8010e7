"""The parameter study in section 5.2 of Fernandez-Viagas et al. (2016)."""

from tempfile import TemporaryDirectory

import polars as pl
from scipy.stats import kruskal

import shopbench

from .support import table

PAPER = {"a": (0.9, 0.267), "b": (0.55, 0.865), "c": (30, 0.0)}  # the best level, and Kruskal-Wallis's p


def measure(full: bool) -> str:
    with TemporaryDirectory() as store:
        shopbench.run("fernandez-viagas-tuning", out=store, inline=True)
        runs = shopbench.scan(store).select("instance_id", "algorithm", "parameters", "objective").collect()
    is_base = pl.col("algorithm") == "neh-edd"
    base = runs.filter(is_base).select("instance_id", base="objective")
    deviations = (
        runs.filter(~is_base)
        .join(base, on="instance_id")
        .select(
            *(
                pl.col("parameters").str.json_path_match(f"$.{name}").cast(float).alias(name)
                for name in PAPER
            ),
            rpd=100 * (pl.col("objective") / pl.col("base") - 1),
        )
    )
    settings = deviations.group_by(*PAPER).mean().sort("rpd", *PAPER)
    best, papers = settings.row(0, named=True), settings.filter(**{name: PAPER[name][0] for name in PAPER})
    rows = []
    for name, (level, p_value) in PAPER.items():
        ours = kruskal(*(group["rpd"] for group in deviations.partition_by(name))).pvalue
        rows.append([name, f"{best[name]:g} ({level})", f"{ours:.3f} ({p_value:.3f})"])
    return (
        f"{table(['Parameter', 'Best setting, ours (paper)', 'Kruskal–Wallis p, ours (paper)'], rows)}\n\n"
        f"On {len(base):,} instances drawn from the paper's design. Our best setting is "
        f"{best['rpd']:.2f}% from `neh-edd` on average, and the paper's {papers['rpd'].item():.2f}%."
    )
