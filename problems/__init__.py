"""Instances, the problems defined on them, and the checker that every answer goes through."""

from .catalog import PROBLEMS, find_problem
from .checker import InvalidSolutionError, Schedule, check
from .errors import InputError, canonical, unknown_name
from .instance import Instance, Ints
from .problem import Problem
from .result import Result, Solution, Status

__all__ = [
    "PROBLEMS",
    "InputError",
    "Instance",
    "Ints",
    "InvalidSolutionError",
    "Problem",
    "Result",
    "Schedule",
    "Solution",
    "Status",
    "canonical",
    "check",
    "find_problem",
    "unknown_name",
]
