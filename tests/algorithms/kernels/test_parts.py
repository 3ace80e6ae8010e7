import gc

import numba
import pytest

from shopbench.algorithms.kernels.compiler import generic, inline


@pytest.mark.parametrize("enabled", [True, False])
def test_the_collector_is_left_as_it_was_even_by_a_failure(enabled):
    (gc.enable if enabled else gc.disable)()
    try:
        with pytest.raises(numba.TypingError):
            generic(lambda number: number.missing)(4)
        assert gc.isenabled() == enabled
    finally:
        gc.enable()


def test_compiling_leaves_no_full_collection_to_the_run():
    for _ in range(gc.get_threshold()[2] + 1):
        gc.collect(1)
    assert generic(lambda number: 2 * number)(4) == 8
    assert gc.get_count()[2] == 0


def test_a_part_with_several_callers_is_linked_for_ours_and_for_a_users_function():
    lowest = inline(lambda number: max(number, 3))
    middle = generic(lambda number: 10 * lowest(number))
    top = generic(lambda number: lowest(number + 5) + middle(number))
    assert top(1) == numba.njit(lambda number: top(number))(1) == 36
