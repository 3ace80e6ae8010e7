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


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"release_dates": [0, -1]}, r"release_dates\[1\] is -1"),
        ({"release_dates": [0]}, "1 values, but there are 2 jobs"),
        ({"release_dates": [0, 10**13]}, "processing_times and release_dates add up to"),
        ({"setup_times": [[1, 2], [3, 4]]}, "a table of machines × jobs × jobs"),
        ({"setup_times": np.ones((2, 2, 1), int)}, r"shape \(2, 2, 1\), but must be .*\(1, 2, 2\)"),
        ({"setup_times": np.array([[[0, 1], [1.5, 0]]])}, r"setup_times\[0, 1, 0\] is 1.5"),
        ({"setup_times": np.array([[[0, np.nan], [1, 0]]])}, r"setup_times\[0, 0, 1\] is nan"),
        ({"setup_times": np.array([[[0, 1], [1, -3]]])}, r"setup_times\[0, 1, 1\] is -3"),
        ({"release_dates": [0, 9 * 10**12], "setup_times": np.full((1, 2, 2), 10**12)}, "add up to"),
    ],
)
def test_a_bad_constraint_names_its_place(fields, reason):
    with pytest.raises(InputError, match=reason):
        Instance([[1], [2]], **fields)


def test_too_many_setups_are_refused_before_they_are_read():
    with pytest.raises(InputError, match="at most 50,000,000 setup times"):
        Instance(np.ones((8000, 1), int), setup_times=np.broadcast_to(0, (1, 8000, 8000)))


@pytest.mark.parametrize("longest", [9, 300, 10**12])
def test_constraints_are_part_of_the_identity_and_survive_copies(longest):
    plain = Instance([[1], [2]])
    instance = plain.replace(release_dates=[0, 3], setup_times=[[[0, longest], [1, 2]]])
    others = [
        plain,
        instance.replace(release_dates=None),
        instance.replace(setup_times=[[[0, 1], [longest, 2]]]),
    ]
    assert len({instance, *others}) == 4
    for copy in (
        pickle.loads(pickle.dumps(instance)),
        instance.replace(decimals=1),
        instance.replace(name="b"),
    ):
        assert copy == instance
        assert copy.setup_times.dtype == np.int64
        assert copy.setup_times.tolist() == [[[0, longest], [1, 2]]]
        assert not copy.setup_times.flags.writeable


def test_ids_never_change():
    assert Instance([[1, 2]], [3], [2], [4], [1]).id == "8769495c4e1896c9a3b33b8fbfc32655"
    assert Instance([[1]], release_dates=[2], setup_times=[[[300]]]).id == "0fda6e9316d9a1384c2619c8cc087059"
