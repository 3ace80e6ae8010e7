"""`auto` against ILS started from ACH4, the best method of Fernandez-Viagas et al. (2016), at equal time."""

from scipy.stats import wilcoxon

from .quality import by_size, objective, pick

PROBLEM = "earliness-tardiness"


def measure(full: bool) -> str:
    instances = pick("vallada", replicate=[1])
    if not full:
        # Classes are ordered by T, R and the 12 sizes. In a Latin square, each size meets every T and every R.
        instances = [
            each for place, each in enumerate(instances) if (place // 36 + place // 12 + place) % 3 == 0
        ]
    budget = 2.5 if full else 0.5
    gains = [
        100 * (1 - objective(each, PROBLEM, budget) / objective(each, PROBLEM, budget, "ils", start="ach4"))
        for each in instances
    ]
    return (
        f"{by_size(instances, gains, 'Better than ILS by (%)')}\n\n"
        f"The first replicate of {'every class' if full else 'a third of the classes'}, at {budget} ms per operation. "
        f"`auto` wins on {sum(gain > 0 for gain in gains)} and loses on {sum(gain < 0 for gain in gains)}; "
        f"Wilcoxon's signed-rank test gives p = {wilcoxon(gains).pvalue:.1g}."
    )
