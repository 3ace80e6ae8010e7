"""Table 6 of Fernandez-Viagas et al. (2016): is ACH4 the best start for the iterated local search?"""

import numpy as np
from scipy import stats

import shopbench

from .quality import objective, pick
from .support import table

# Our heuristics are some hundreds of times as fast as the paper's, so this share of its time is roughly as much search.
_SHARE = 1 / 500
_FAVOURITE = "ach4"


def rows(starts: list[str], deviations: np.ndarray, papers: list[float]) -> list[list[str]]:
    """`deviations` has a row for each start and a column for each instance."""
    favourite, made = starts.index(_FAVOURITE), []
    for start, own, paper in zip(starts, deviations, papers, strict=True):
        cells = ["", "", "", ""]
        if start != _FAVOURITE:
            behind = own - deviations[favourite]
            low, high = stats.ttest_1samp(behind, 0).confidence_interval()
            p_value = min(1, stats.wilcoxon(behind).pvalue * (len(starts) - 1))
            cells = [
                f"{behind.mean():z.2f} ({paper - papers[favourite]:.2f})",
                f"{low:z.2f} to {high:z.2f}",
                f"{(behind > 0).sum()} / {(behind < 0).sum()}",
                f"{p_value:.3f}" if p_value >= 0.001 else "< 0.001",
            ]
        made.append([f"`{start}`", f"{own.mean():.2f} ({paper:.2f})", *cells])
    return made


def measure(full: bool) -> str:
    campaign = shopbench.Campaign.read("fernandez-viagas-ils")
    budgets, starts = (
        [campaign.algorithms[0], campaign.algorithms[-1]],
        campaign.algorithms[0].parameters["start"],
    )
    published = {label: value for each in campaign.published for label, value in each.values.items()}
    instances = pick("vallada", **{} if full else {"replicate": [1]})
    found = np.array(
        [
            objective(
                each, campaign.problem, budget.ms_per_operation * _SHARE, "ils", start=start, clock="cpu"
            )
            for each in instances
            for budget in budgets
            for start in starts
        ]
    ).reshape(len(instances), len(budgets), len(starts))
    deviations = 100 * (found / found.min(axis=(1, 2), keepdims=True) - 1)
    header = [
        "Start",
        "ARPD (%), ours (paper)",
        f"Behind `{_FAVOURITE}`, ours (paper)",
        "95% interval",
        f"`{_FAVOURITE}` wins / loses",
        "p",
    ]
    parts = []
    for budget, own in zip(budgets, deviations.transpose(1, 2, 0), strict=True):
        papers = [published[f"{budget.label}[start={start}]"] for start in starts]
        parts += [
            f"At {budget.ms_per_operation * _SHARE:g} ms per operation, beside the paper's {budget.ms_per_operation:g}:",
            table(header, rows(starts, own, papers)),
        ]
    parts.append(
        f"One seed on {len(instances)} instances, equally many from each of the paper's classes, on the CPU clock. "
        f"Deviations are from the best of an instance's {found[0].size} runs. p is from Wilcoxon's signed-rank test "
        f"against `{_FAVOURITE}`, times {len(starts) - 1} for the number of tests."
    )
    return "\n\n".join(parts)
