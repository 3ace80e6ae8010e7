"""Schaller and Valente (2020), Tables 4 to 8 and 10, beside ours."""

from .papers import beside_paper


def measure(full: bool) -> str:
    return beside_paper("schaller")
