import numpy as np
import pytest

from shopbench.generators.due_dates import due_date_interval, makespan_bound
from shopbench.generators.registry import find_generator
from shopbench.generators.suites import find_suite
from tests.support import brute_force, random_instance


@pytest.mark.parametrize(
    ("factor", "spread", "low", "high"),
    [(0.2, 0.2, 0.7, 0.9), (0.4, 0.6, 0.3, 0.9), (0.6, 1, 0, 0.9), (1, 0, 0, 0)],
)
def test_times_and_due_dates_fill_their_ranges(factor, spread, low, high):
    maker = find_generator("fernandez-viagas")
    given = {"jobs": 2000, "machines": 3, "tardiness_factor": factor, "due_date_range": spread}
    instance = maker.make(maker.resolve(given), 1, 0)
    shares = instance.due_dates / makespan_bound(instance.processing_times)
    assert np.unique(instance.processing_times).tolist() == list(range(1, 100))
    assert shares.min() >= 0
    assert (shares.min(), shares.max()) == pytest.approx((low, high), abs=0.005)


def test_the_makespan_bound_is_taillards():
    suite = find_suite("taillard")
    assert [makespan_bound(suite.make(name).processing_times) for name in ("ta001", "ta002")] == [1232, 1290]


@pytest.mark.parametrize("seed", range(30))
def test_the_makespan_bound_never_passes_the_optimum(seed):
    instance = random_instance("makespan", seed)
    assert makespan_bound(instance.processing_times) <= brute_force("makespan", instance)


def test_the_due_date_interval_may_start_below_zero():
    assert due_date_interval(1000, 0.6, 1.0) == (-100, 900)
