"""The ranking that `make demo` prints, in words that need no glossary."""

from tempfile import TemporaryDirectory

import shopbench

from .support import table


def measure(full: bool) -> str:
    with TemporaryDirectory() as store:
        shopbench.run("quickstart", store, inline=True, report=False)
        ranking = shopbench.rank(store).select("rank", "algorithm", "arpd", "best_share").rows()
    rows = [
        [rank, f"`{label}`", f"{arpd:.1f}%", f"{share:.0f}% of the shops"]
        for rank, label, arpd, share in ranking
    ]
    header = ["Place", "Algorithm", "Worse than the best order found, on average", "Best, or equal best, on"]
    return table(header, [*rows[:3], ["…", "", "", ""], rows[-1]])
