"""The studies that Guimarães et al. (2019) show in Figures 7 to 9."""

from .papers import beside_paper


def measure(full: bool) -> str:
    studies = ("heuristics", "grasp", "annealing")
    return "\n\n".join(beside_paper(f"guimaraes-{study}", None if full else 3) for study in studies)
