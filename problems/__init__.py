"""Instances, the problems defined on them, and the checker that every answer goes through."""

from .catalog import PROBLEMS, find_problem
from .checker import InvalidSolutionError, Schedule, check
from .errors import InputError, canonical, unknown_name
from .fields import CONSTRAINTS, FIELDS, Field
from .instance import Instance, Ints, constraints_of, horizon
from .problem import Problem
from .result import Result, Solution, Status

__all__ = [
    "CONSTRAINTS",
    "FIELDS",
    "PROBLEMS",
    "Field",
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
    "constraints_of",
    "find_problem",
    "horizon",
    "unknown_name",
]
