"""`auto` against the published total tardiness of Vallada's instances."""

from statistics import fmean

from shopbench.generators.suites.vallada import published_tardiness

from .quality import by_size, objective, pick


def measure(full: bool) -> str:
    instances = pick("vallada", jobs=[50, 150], tardiness_factor=[0.4, 0.6], replicate=[1])
    found = [objective(each, "tardiness", 10) for each in instances]
    pairs = list(zip(instances, found, strict=True))
    gaps = [100 * (value / published_tardiness(each.name) - 1) for each, value in pairs]
    listed = fmean(100 * (value / each.best_known["tardiness"] - 1) for each, value in pairs)
    return (
        f"{by_size(instances, gaps, 'Above published (%)')}\n\n"
        f"The first replicates with T of 0.4 and 0.6, at 10 ms per operation. "
        f"{sum(gap < 0 for gap in gaps)} of the {len(gaps)} published values are beaten. "
        f"Against the best-known values, which include unpublished ones, the mean is {listed:+.2f}%."
    )
