"""Algorithms, generators and problems from outside the package: files, executables and entry points."""

from .commands.command import CommandSpec
from .function import FunctionSpec
from .installed import available, find, load_problem

__all__ = ["CommandSpec", "FunctionSpec", "available", "find", "load_problem"]
