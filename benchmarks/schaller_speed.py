"""The times of Schaller and Valente (2020), Tables 2 and 11, beside ours."""

import tomllib
from statistics import fmean

from shopbench import solve
from shopbench.pipeline.definition.bundled import bundled_campaigns

from .proofs import NO_WAIT, PROOF_HEADER, nine_classes, proof_cells
from .support import table


def papers_seconds(campaign: str, label: str, jobs: int) -> str:
    """The published mean over 5, 10 and 20 machines."""
    tables = tomllib.loads(bundled_campaigns()[campaign].read_text(encoding="utf-8"))["published"]
    times = [
        each["values"][label] for each in tables if each["measure"] == "act" and each["where"]["jobs"] == jobs
    ]
    return f"{fmean(times):.3g}"


def bbd_row(jobs: int, dominance: bool) -> list:
    cells = proof_cells(nine_classes(jobs, 10), NO_WAIT, "bbd", 600, dominance=dominance)
    label = f"bbd[dominance={str(dominance).lower()}]"
    return [jobs, "yes" if dominance else "no", *cells, papers_seconds("schaller-bbd", label, jobs)]


def insertion_rows(jobs: int, full: bool) -> list[list]:
    instances = nine_classes(jobs, 10)
    fast = {instance: solve(instance, NO_WAIT, "h1inb") for instance in instances}
    plain = {instance: solve(instance, NO_WAIT, "h1ins") for instance in instances[:: 1 if full else 10]}
    if any(result.sequence != fast[instance].sequence for instance, result in plain.items()):
        raise AssertionError("The speed-up changed a sequence.")
    rows = []
    for name, results in ("h1ins", plain), ("h1inb", fast):
        times = [1000 * result.cpu_seconds for result in results.values()]
        papers = papers_seconds("schaller-speed-up", name, jobs)
        rows.append([jobs, f"`{name}`", len(times), f"{fmean(times):.2f}", f"{max(times):.2f}", papers])
    return rows


def measure(full: bool) -> str:
    sizes = (8, 10, 12, 15) if full else (8, 10, 12)
    proofs = [bbd_row(jobs, dominance) for jobs in sizes for dominance in (True, False)]
    insertions = [row for jobs in (25, 50, 100) for row in insertion_rows(jobs, full)]
    return "\n\n".join(
        [
            "Table 2, `bbd`:",
            table(["Jobs", "Dominance", *PROOF_HEADER, "Paper's mean (s)"], proofs),
            "Table 11. The two give the same sequence on every instance that both ran:",
            table(
                ["Jobs", "Algorithm", "Instances", "Mean (ms)", "Longest (ms)", "Paper's mean (s)"],
                insertions,
            ),
        ]
    )
