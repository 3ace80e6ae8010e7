"""A user's objective is scaled with the times only if it counts time."""

import pytest

import shopbench


def jobs_after_the_first(instance, completions):
    return len(completions) - 1


@pytest.mark.parametrize(("counts_time", "shown"), [(False, 2), (True, 0.02)])
def test_a_count_is_not_divided_like_a_decimal_time(tmp_path, counts_time, shown):
    problem = shopbench.Problem(name="others", objective=jobs_after_the_first, counts_time=counts_time)
    instance = shopbench.Instance([[150, 25], [100, 275], [5, 5]], decimals=2)
    campaign = shopbench.Campaign(problem=problem, instances=[instance], algorithms={"name": "neh"})
    shopbench.run(campaign, tmp_path, inline=True, report=False)
    assert shopbench.rank(tmp_path)["objective"].to_list() == pytest.approx([shown])
    assert shopbench.export(tmp_path)["objective"].to_list() == pytest.approx([shown])
