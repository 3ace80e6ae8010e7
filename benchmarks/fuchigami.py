"""H1 to H10 of Fuchigami et al. (2018) against proven optima, and the cost of those proofs."""

from statistics import fmean

from shopbench import Campaign, solve

from .support import design, table

PROBLEM = "jit-count"
HEURISTICS = [f"h{number}" for number in range(1, 11)]


def measure(full: bool) -> str:
    campaign = Campaign.read("fuchigami")
    small, large = (design("fuchigami", each.count, **each.options) for each in campaign.instances)
    proofs = {each: solve(each, PROBLEM, "bnb") for each in small + large}
    samples = (small, large) if full else (small[::5], large[::100])
    rows, seconds = [], []
    for number, instances in enumerate(samples, 1):
        results = [[solve(each, PROBLEM, name) for each in instances] for name in HEURISTICS]
        optima = [proofs[each].objective for each in instances]
        gaps = [
            fmean(100 * (best - one.objective) / max(best, 1) for one, best in zip(row, optima, strict=True))
            for row in results
        ]
        rows.append([f"Group {number}, {len(instances):,} instances", *(f"{gap:.1f}" for gap in gaps)])
        seconds.append(sum(one.cpu_seconds for row in results for one in row) / len(instances))
    rows.insert(1, ["Group 1, the paper's Table 10", *map(campaign.published[0].values.get, HEURISTICS)])
    scenarios = {"tardiness_factor": [0.2, 0.4], "due_date_range": [0.6, 1.2]}
    huge = [
        solve(each, PROBLEM, "bnb", time_limit=10)
        for each in design("fuchigami", 1, jobs=[1000], machines=[20], **scenarios)
    ]
    return (
        f"{table(['ARPD from the optimum (%)', *HEURISTICS], rows)}\n\n"
        f"All ten together take {seconds[1]:.2f} CPU-seconds per Group 2 instance (paper: 16.6 s). "
        f"`bnb` proves {sum(each.status == 'optimal' for each in proofs.values()):,} of the design's {len(proofs):,} "
        f"instances, in {sum(each.cpu_seconds for each in proofs.values()):.1f} CPU-seconds together. At 1,000×20 it proves "
        f"{sum(each.status == 'optimal' for each in huge)} of {len(huge)}, one for each scenario, with a limit of 10 s; "
        f"the longest took {max(each.cpu_seconds for each in huge):.2f} s."
    )
