"""Functions, problems and generators that are given as objects, as in a notebook, where there is no file to hash."""

from .origins import is_own
from .spec import ObjectSpec

__all__ = ["ObjectSpec", "is_own"]
