"""Schaller and Valente (2020), Tables 3 and 9, beside ours."""

from .papers import beside_paper


def measure(full: bool) -> str:
    return beside_paper("schaller-small")
