import random

import numpy as np
import pytest

from shopbench import Instance, Problem, Solution
from shopbench.problems import PROBLEMS, InvalidSolutionError, check
from tests.support import plain_completions, plain_objective, random_instance

TWO = Instance([[2, 3], [4, 1]], due_dates=[7, 7])


@pytest.mark.parametrize("problem", PROBLEMS)
def test_schedule_equals_the_plain_recurrence(problem):
    for seed in range(300):
        instance = random_instance(problem, seed)
        sequence = random.Random(seed).sample(range(instance.jobs), instance.jobs)
        schedule = check(PROBLEMS[problem], instance, Solution(sequence))
        assert schedule.completions[sequence].tolist() == plain_completions(problem, instance, sequence)
        assert schedule.objective == plain_objective(problem, instance, sequence)


@pytest.mark.parametrize(
    ("solution", "reason"),
    [
        (Solution([0, 0]), "repeats job 0 and lacks job 1"),
        (Solution([0]), "1 entries"),
        (Solution([1, 2]), r"sequence\[1\] is 2"),
        (Solution([0.5, 1]), "whole number"),
        (Solution("01"), "must be a list"),
        (Solution([0, 1], objective=6), "claimed objective is 6, but it is 7"),
        (Solution([0, 1], bound=8), "beats the claimed bound"),
        (Solution([0, 1], bound=float("nan")), "whole number"),
        (Solution([0, 1], completions=[5, 7]), "fixes the timing"),
    ],
)
def test_wrong_answers_are_refused(solution, reason):
    with pytest.raises(InvalidSolutionError, match=reason):
        check(PROBLEMS["makespan"], TWO, solution)


def test_chosen_completions_count_only_when_feasible():
    problem = PROBLEMS["jit-count"]
    assert check(problem, TWO, Solution([0, 1], completions=[5, 7])).objective == 1
    with pytest.raises(InvalidSolutionError, match="Job 1 starts on machine 1 at 6"):
        check(problem, TWO, Solution([0, 1], completions=[7, 7]))


def test_a_bound_on_a_maximum_lies_above_it():
    assert check(PROBLEMS["jit-count"], TWO, Solution([0, 1], bound=2)).objective == 1
    with pytest.raises(InvalidSolutionError, match="beats"):
        check(PROBLEMS["jit-count"], TWO, Solution([0, 1], bound=0))


def test_a_wrong_timing_rule_is_caught():
    problem = Problem(
        name="mine", objective=lambda _, ends: ends.max(), timing=lambda *_: np.zeros((2, 2), int)
    )
    with pytest.raises(InvalidSolutionError, match="not both free"):
        check(problem, TWO, Solution([0, 1]))
