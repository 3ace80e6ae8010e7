from hashlib import blake2b

import numpy as np
import pytest

from shopbench.generators.stream import Stream
from shopbench.problems import InputError


def split_mix(state, count):
    """SplitMix64 as its authors give it, one word at a time."""
    for _ in range(count):
        word = state = (state + 0x9E3779B97F4A7C15) % 2**64
        word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        word = (word ^ word >> 27) * 0x94D049BB133111EB % 2**64
        yield word ^ word >> 31


@pytest.mark.parametrize("key", ["", "plant", "Guimarães"])
def test_draws_equal_the_plain_generator(key):
    words = list(split_mix(int.from_bytes(blake2b(key.encode(), digest_size=8).digest(), "little"), 30))
    stream = Stream(key)
    assert stream.integers(-5, 10**13, (4, 5)).ravel().tolist() == [
        word % (10**13 + 6) - 5 for word in words[:20]
    ]
    assert stream.uniform(10).tolist() == [(word >> 11) / 2**53 for word in words[20:]]


def test_draws_do_not_depend_on_how_they_are_grouped():
    stream = Stream("key")
    parts = [stream.integers(1, 99, count) for count in (3, 0, 1, 8, 119, 1, 100, 400)]
    assert np.array_equal(np.concatenate(parts), Stream("key").integers(1, [99], 632))


def test_integers_cover_both_ends_evenly():
    values, counts = np.unique(Stream("key").integers(-2, 2, 50_000), return_counts=True)
    assert values.tolist() == [-2, -1, 0, 1, 2]
    assert abs(counts - 10_000).max() < 400


def test_each_draw_may_have_its_own_range():
    lows = np.arange(0, 1000, 10)
    assert set(Stream("key").integers(lows, lows + 1, 100) - lows) == {0, 1}


def test_an_empty_range_is_refused():
    with pytest.raises(InputError, match="from 3 to 2"):
        Stream("key").integers(3, 2, 1)
