import pickle
from dataclasses import replace

import numpy as np
import pytest

from shopbench import InputError, Instance, Problem, Solution
from shopbench.problems import COMPOSED, OBJECTIVES, PROBLEMS, RULES, check, find_problem, is_built_in

SHOP = Instance([[2, 3], [4, 1]], [7, 7], [6, 6], name="shop")
MINE = Problem(name="blocking-makespan", objective=lambda _, ends: ends.max())


def test_every_rule_goes_with_every_objective():
    assert len(COMPOSED) == len(RULES) * len(OBJECTIVES) >= 28
    assert find_problem("No_Idle_Weighted_Earliness_Tardiness").needs == ("due_dates",)
    with pytest.raises(InputError, match=r"Did you mean 'blocking-flowtime'.*no-idle-; or jit-count"):
        find_problem("bloking-flowtime")


def test_a_problem_is_ours_by_its_definition_and_not_its_name():
    assert all(is_built_in(pickle.loads(pickle.dumps(problem))) for problem in PROBLEMS.values())
    assert not is_built_in(MINE)
    assert not is_built_in(replace(PROBLEMS["makespan"], maximise=True))


@pytest.mark.parametrize("problem", ["jit-count", "due-window", "assembly", MINE, "no-idle-flowtime"])
def test_a_constraint_without_a_meaning_is_refused(problem):
    with pytest.raises(InputError, match=r"'shop' has setup times \(setup_times\), for which .* has no rule"):
        find_problem(problem).require(SHOP.replace(setup_times=np.ones((2, 2, 2))))
    if problem != "no-idle-flowtime":
        with pytest.raises(InputError, match="has release dates"):
            find_problem(problem).require(SHOP.replace(release_dates=[0, 1]))


@pytest.mark.parametrize(
    ("problem", "due"),
    [("weighted-flowtime", 0), ("weighted-tardiness", -(10**9)), ("weighted-earliness-tardiness", 2 * 10**9)],
)
def test_a_weighted_sum_is_exact_up_to_its_limit_and_refused_past_it(problem, due):
    time = 10**9 if due else 2 * 10**9
    instance = Instance([[time]], [due], weights=[10**9])
    PROBLEMS[problem].require(instance)
    assert check(PROBLEMS[problem], instance, Solution([0])).objective == 10**9 * abs(time - due)
    larger = Instance([[time], [0]], [due, due], weights=[10**9, 1])
    with pytest.raises(InputError, match="could overflow: its weights add up to 1,000,000,001"):
        PROBLEMS[problem].require(larger)
    PROBLEMS[problem.removeprefix("weighted-")].require(larger)
