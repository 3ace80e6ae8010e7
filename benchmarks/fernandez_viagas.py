"""Tables 2 to 4 of Fernandez-Viagas et al. (2016), on the paper's own instances."""

from statistics import fmean

from shopbench import solve

from .papers import beside_paper
from .quality import pick

PROBLEM = "earliness-tardiness"


def measure(full: bool) -> str:
    instances = pick("vallada", **{} if full else {"replicate": [1]})
    losses = {
        name: fmean(
            100
            * (
                solve(each, PROBLEM, name, as_printed=True).objective / solve(each, PROBLEM, name).objective
                - 1
            )
            for each in instances
        )
        for name in ("ach2", "ach3")
    }
    return (
        f"{beside_paper('fernandez-viagas')}\n\nWith `as_printed = true`, on {len(instances)} of the instances, "
        f"`ach2` is {losses['ach2']:.1f}% worse than above and `ach3` {losses['ach3']:.1f}%."
    )
