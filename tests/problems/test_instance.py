import pickle

import numpy as np
import pytest

from shopbench import InputError, Instance


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (([[1, 2], [3]],), r"processing_times\[1\] has 1 values"),
        (([[1, -2]],), r"processing_times\[0, 1\] is -2"),
        (([[1, 2.5]],), "2.5, but must be a whole number"),
        (([[1, "x"]],), r"\[0, 1\] is 'x'"),
        (([[1, float("nan")]],), "whole number"),
        (([[10**30]],), "must be from 0"),
        (([[10**12] * 11],), "add up to"),
        (([],), "at least one number"),
        ((np.ones((1, 1001), int),), "1,000 machines"),
        (([[1]], [1, 2]), "2 values, but there are 1 jobs"),
        (([[1]], None, [1]), "need due_dates"),
        (([[1]], [1], [2]), "after the due date"),
        (([[1]], None, None, [-1]), r"weights\[0\]"),
        (([[1, 2, 3]], None, None, None, (2, 2)), "make 5 machines"),
    ],
)
def test_bad_data_names_its_place(arguments, reason):
    with pytest.raises(InputError, match=reason):
        Instance(*arguments)


def test_it_cannot_be_changed():
    times = np.array([[1, 2]])
    instance = Instance(times)
    times[0, 0] = 9
    assert instance.processing_times.tolist() == [[1, 2]]
    with pytest.raises(ValueError, match="read-only"):
        pickle.loads(pickle.dumps(instance)).processing_times[0, 0] = 5
    with pytest.raises(AttributeError, match="replace"):
        instance.name = "other"


def test_identity_follows_the_numbers_alone():
    instance = Instance([[1, 2]], [3])
    assert instance == Instance(np.array([[1.0, 2.0]]), [3], weights=[1], name="other")
    assert instance != instance.replace(due_dates=[4])
    assert Instance([[1, 2]]) != Instance([[1], [2]])
