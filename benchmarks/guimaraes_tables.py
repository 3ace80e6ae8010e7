"""Tables 2 and 3 of Guimarães et al. (2019), beside ours."""

from .papers import beside_paper


def measure(full: bool) -> str:
    return beside_paper("guimaraes")
