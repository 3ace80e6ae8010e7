"""`auto` against ILS started from ACH4, the best method of Fernandez-Viagas et al. (2016), at equal time."""

from scipy.stats import wilcoxon

from .quality import by_size, objective, pick

PROBLEM = "earliness-tardiness"


def measure(full: bool) -> str:
    instances = pick("vallada", replicate=[1])
    if not full:
        # Classes are ordered by due dates and then by the 12 sizes, so every seventh meets each size.
        instances = instances[::7]
    budget = 2.5 if full else 0.5
    gains = [
        100 * (1 - objective(each, PROBLEM, budget) / objective(each, PROBLEM, budget, "ils", start="ach4"))
        for each in instances
    ]
    return (
        f"{by_size(instances, gains, 'Better than ILS by (%)')}\n\n"
        f"The first replicate of {'every' if full else 'every seventh'} class, at {budget} ms per operation. "
        f"`auto` wins on {sum(gain > 0 for gain in gains)} and loses on {sum(gain < 0 for gain in gains)}; "
        f"Wilcoxon's signed-rank test gives p = {wilcoxon(gains).pvalue:.1g}."
    )
