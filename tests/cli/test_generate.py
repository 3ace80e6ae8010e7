import weakref

import pytest
from typer.testing import CliRunner

from shopbench import InputError, generate, load_suite, read_instances
from shopbench.cli import build_app
from shopbench.generators.suites import Suite


def call(*arguments):
    return CliRunner().invoke(build_app(), ["generate", *map(str, arguments)], catch_exceptions=False)


def test_a_suite_goes_into_a_folder_one_instance_at_a_time(tmp_path, monkeypatch):
    alive, most, make = weakref.WeakSet(), [], Suite.make

    def watched(suite, name):
        alive.add(instance := make(suite, name))
        most.append(len(alive))
        return instance

    monkeypatch.setattr(Suite, "make", watched)
    call("ruiz-setups", "--count", 6, "--format", "json", "--out", tmp_path)
    assert len(most) == 6 and max(most) <= 2
    assert read_instances(tmp_path / "SDST10_ta006.json") == [load_suite("ruiz-setups")[5]]


def test_too_many_setups_for_one_file_are_refused(tmp_path):
    with pytest.raises(InputError, match="Give --out a folder"):
        call("ruiz-setups", "--jobs", 500, "--out", tmp_path / "all.json")
    assert not list(tmp_path.iterdir())


def test_a_format_without_setups_says_so_once_and_drops_their_best_known_value():
    done = call("ruiz-setups", "--count", 2, "--format", "taillard")
    assert done.stderr.count("no place for setup times") == 1
    assert done.stdout.splitlines()[1] == "20 5 0 0 0"


def test_additions_are_set_like_any_parameter(tmp_path):
    added = "--set", "longest_setup=9", "--set", "release_range=0.5"
    call("schaller", "--jobs", 4, "--machines", 2, *added, "--out", tmp_path / "shop.json")
    expected = generate("schaller", jobs=4, machines=2, longest_setup=9, release_range=0.5)
    assert read_instances(tmp_path / "shop.json") == expected
