"""Fast evaluation for your own algorithms. `objective` and `best_insertion` also work inside numba."""

from .algorithms.plugins.evaluation import best_insertion, evaluator, objective

__all__ = ["best_insertion", "evaluator", "objective"]
