import csv
import re
from functools import cache
from hashlib import sha256

import numpy as np
import pytest

from shopbench.generators.suites import find_suite, list_suites, load_suite
from shopbench.generators.suites.congruential import Congruential
from shopbench.generators.suites.vallada import published_tardiness
from shopbench.problems import InputError
from tests.support import SHARED, needs_shared

FILES = SHARED / "benchmarks"
loaded = cache(load_suite)


def numbers(path):
    return np.array(re.findall(r"\d+", path.read_text()), dtype=np.int64)


def listed(suite):
    return csv.DictReader((FILES / f"{suite}.csv").read_text().splitlines())


@needs_shared
def test_taillard_equals_the_published_files():
    for index, (instance, row) in enumerate(zip(loaded("taillard"), listed("taillard"), strict=True)):
        jobs, machines = int(row["jobs"]), int(row["machines"])
        block = numbers(FILES / "taillard" / f"tai{jobs}_{machines}.txt").reshape(10, -1)[index % 10]
        assert instance.name == row["name"]
        assert np.array_equal(instance.processing_times, block[5:].reshape(machines, jobs).T)
        assert instance.best_known == {key: int(row[f"{key}_best"]) for key in ("makespan", "flowtime")}


@needs_shared
def test_vallada_equals_the_published_files():
    for instance, row in zip(loaded("vallada"), listed("vallada"), strict=True):
        jobs, machines, *rest = numbers(FILES / "vallada" / row["file"])
        published = int(row["tardiness_published"])
        assert instance.name == row["name"]
        assert np.array_equal(instance.due_dates, rest[:jobs])
        assert np.array_equal(instance.processing_times, np.reshape(rest[jobs:], (jobs, machines)))
        assert published_tardiness(instance.name) == published
        assert instance.best_known == {"tardiness": min(published, int(row["tardiness_best_listed"]))}
        assert instance.factors == {
            "jobs": jobs,
            "machines": machines,
            "tardiness_factor": float(row["T"]),
            "due_date_range": float(row["R"]),
            "replicate": int(row["replicate"]),
        }


@pytest.mark.parametrize(
    ("suite", "count", "digest"),
    [("taillard", 120, "31f6cb6a9009fa68"), ("vallada", 540, "bb43ab46c3680690")],
)
def test_a_suite_keeps_the_digest_that_it_had_when_compared_with_the_files(suite, count, digest):
    described = [(each.name, each.id, sorted(each.best_known.items())) for each in loaded(suite)]
    assert len(described) == count
    assert sha256(repr(described).encode()).hexdigest()[:16] == digest


@pytest.mark.parametrize("suite", list_suites())
def test_entries_describe_the_instances(suite):
    entries = find_suite(suite).entries
    assert entries == {instance.name: instance.factors for instance in loaded(suite)}
    for instance in loaded(suite):
        assert (instance.factors["jobs"], instance.factors["machines"]) == instance.processing_times.shape


def test_unknown_names_suggest_the_nearest():
    assert find_suite(" Taillard").name == "taillard"
    with pytest.raises(InputError, match="Did you mean 'taillard'"):
        load_suite("tailard")
    with pytest.raises(InputError, match=r"no instance 'ta01'\. Did you mean .* from 'ta001' to 'ta120'"):
        find_suite("taillard").make("ta01")


@pytest.mark.parametrize(
    "step", [(16807, 0, 2**31 - 1), (134775813, 1, 2**32), (2**32 - 1, 2**32 - 1, 2**32)]
)
@pytest.mark.parametrize("count", [1, 2, 3, 64, 1000])
def test_leaps_equal_single_steps(step, count):
    multiplier, increment, modulus = step
    states = [modulus - 2]
    for _ in range(count):
        states.append((multiplier * states[-1] + increment) % modulus)
    assert Congruential(*step).states(states[0], count).tolist() == states[1:]
    assert Congruential(*step).skip(states[0], count) == states[-1]
