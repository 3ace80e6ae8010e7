import pytest

from shopbench import Instance
from shopbench.generators.registry import Generator, find_generator, list_generators
from shopbench.problems import InputError

# Stored runs refer to instances by id. If one of these changes, every user's instances have changed.
PINNED = [
    ("adamu", {"jobs": 10, "machines": 3}, "9f282330c1316e426d2ada3bdedc48ed"),
    ("fernandez-viagas", {"jobs": 20, "machines": 5}, "eeb88379c34fab413a5308712c60aa99"),
    (
        "fernandez-viagas",
        {"jobs": 50, "machines": 10, "tardiness_factor": 0.6, "due_date_range": 1},
        "ec0f7f5f084d959201266bc9e05e7347",
    ),
    ("fuchigami", {"jobs": 10, "machines": 5, "due_date_range": 1.2}, "5bf4f3b4ac2b3f29ba07d6d2e5b84687"),
    ("guimaraes", {"jobs": 10, "lines": [2, 4]}, "63d3a56ebbb5ed1b417f89032bf1aa96"),
    ("schaller", {"jobs": 12, "machines": 5}, "cfc294c732bc83a26afac25b8adb7210"),
]


def make(name, seed=1, index=0, **given):
    maker = find_generator(name)
    return maker.make(maker.resolve(given), seed, index)


@pytest.mark.parametrize(("name", "given", "instance_id"), PINNED)
def test_generated_instances_never_change(name, given, instance_id):
    assert make(name, **given).id == instance_id


def test_every_generator_is_pinned_and_has_a_summary():
    assert set(list_generators()) == {name for name, *_ in PINNED}
    assert all(maker.summary for maker in list_generators().values())


def test_the_seed_the_index_and_the_class_each_change_the_times():
    changes = [{}, {"seed": 2}, {"index": 1}, {"tardiness_factor": 0.2}]
    made = [make("fernandez-viagas", jobs=5, machines=3, **change) for change in changes]
    assert len({each.processing_times.tobytes() for each in made}) == len({each.name for each in made}) == 4


def test_spelling_does_not_change_an_instance():
    plain = make("fernandez-viagas", jobs=5, machines=3, due_date_range=1.0)
    assert make("Fernandez_Viagas", machines=3, jobs=5, due_date_range=1, tardiness_factor=0.4) == plain


def test_a_parameter_added_later_leaves_instances_as_they_are():
    def old(stream, jobs):
        return Instance(stream.integers(1, 99, (jobs, 2)))

    def new(stream, jobs, longest=99):
        return Instance(stream.integers(1, longest, (jobs, 2)))

    first, second = (
        maker.make(maker.resolve({"jobs": 4}), 1, 0)
        for maker in (Generator("mine", old), Generator("mine", new))
    )
    assert first == second


def test_an_instance_is_labelled_with_its_class():
    instance = make("guimaraes", seed=7, index=2, jobs=10, lines=[2, 4])
    assert instance.name == "guimaraes_10_2+4_s7_3"
    assert instance.factors == {"jobs": 10, "lines": "2+4", "balance": "unequal"}


@pytest.mark.parametrize(
    ("name", "given", "message"),
    [
        ("fernandez", {}, "Did you mean 'fernandez-viagas'"),
        ("schaller", {"jobs": 5}, "needs a value for machines"),
        ("schaller", {"jobs": 5, "machine": 2}, "Did you mean 'machines'"),
        ("schaller", {"jobs": 0, "machines": 2}, "Parameter jobs of generator schaller is 0"),
        ("schaller", {"jobs": 5, "machines": 2, "tardiness_factor": 1.5}, "tardiness_factor .* is 1.5"),
        ("schaller", {"jobs": 100_000, "machines": 1000}, "operations"),
    ],
)
def test_bad_requests_are_explained(name, given, message):
    with pytest.raises(InputError, match=message):
        make(name, **given)


def test_a_generator_must_return_an_instance():
    with pytest.raises(InputError, match="mine must return an Instance, not list"):
        Generator("mine", lambda stream: [[1]]).make({}, 1, 0)
