import pytest

import shopbench
from shopbench import InputError
from shopbench.pipeline import compile as module
from shopbench.problems import PROBLEMS
from tests.pipeline.support import campaign, generated, own, write

KERNEL = """
import numba

@numba.njit(cache=True)
def first(times):
    return times[0, 0]

def run(instance):
    first(instance.processing_times)
    return range(instance.jobs)
"""


def test_a_campaigns_kernels_are_cached_and_its_faults_only_named(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("SHOPBENCH_CACHE", str(tmp_path / "cache"))  # which the children heed
    write(tmp_path / "mine.py", KERNEL)
    algorithms = [
        {"name": "mine", "function": "mine.py:run"},
        own("slow", parameters={"seconds": [0, 0.001], "log": str(tmp_path / "log")}),
        own("slow", "broken", parameters={"seconds": "long"}),
        {"name": "program", "command": ["touch", str(tmp_path / "touched"), "{instance}"]},
    ]
    shopbench.compile(campaign(tmp_path, algorithms, generated(jobs=[5, 6, 40])), cpus=1)
    assert list(tmp_path.glob("cache/kernels/**/mine.first-*.nbc"))
    assert len((tmp_path / "log").read_text().split()) == 2  # one setting, on two sizes
    said = capsys.readouterr().err
    assert "broken for earliness-tardiness: TypeError" in said
    assert "Algorithms compiled: 3" in said
    assert not (tmp_path / "touched").exists()


@pytest.mark.parametrize("problem", PROBLEMS.values(), ids=PROBLEMS)
def test_every_problem_accepts_its_samples(problem):
    samples = list(module._samples(problem))
    for sample in samples:
        problem.require(sample)
    assert all(any(getattr(each, field) is not None for each in samples) for field in problem.uses)


def test_bad_input_is_refused():
    with pytest.raises(InputError, match="makespan"):
        shopbench.compile(problem="makespam")
    with pytest.raises(InputError, match="cpus is 0"):
        shopbench.compile(cpus=0)
