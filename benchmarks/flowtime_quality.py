"""`auto` against the best-known flow times of Taillard's instances."""

from shopbench import load_suite

from .quality import by_size, objective


def measure(full: bool) -> str:
    instances = load_suite("taillard")[:: 1 if full else 10]
    gaps = [100 * (objective(each, "flowtime", 10) / each.best_known["flowtime"] - 1) for each in instances]
    sample = "All instances" if full else "The first instance of each class"
    return f"{by_size(instances, gaps, 'Above best-known (%)')}\n\n{sample}, at 10 ms per operation."
