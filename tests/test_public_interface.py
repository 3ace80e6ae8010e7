"""What programs may rely on. A release may add to public_interface.txt, and must keep every line of it."""

import dataclasses
import inspect
from pathlib import Path

import typer

import shopbench
from shopbench import kernels
from shopbench.algorithms.registry import list_algorithms
from shopbench.cli import build_app
from shopbench.generators.registry import list_generators
from shopbench.pipeline.definition.bundled import bundled_campaigns
from shopbench.pipeline.definition.campaign import TomlTable
from shopbench.pipeline.driver.driver import Outcome
from shopbench.problems import PROBLEMS


def arguments(name, function):
    for place, each in enumerate(inspect.signature(function).parameters.values(), 1):
        where = f"#{place}" if each.kind < each.VAR_POSITIONAL else each.kind.description
        plain = each.default is None or isinstance(each.default, int | float | str | tuple)
        yield f"{name} {each.name} {where}{f' = {each.default!r}' if plain else ''}"


def interface():
    for module in shopbench, kernels:
        for name in module.__all__:
            yield (full := f"{module.__name__}.{name}")
            if name not in ("Campaign", "InputError", "Status"):
                yield from arguments(full, getattr(module, name))
    yield from (f"status {status}" for status in shopbench.Status)
    yield from (f"outcome {field.name}" for field in dataclasses.fields(Outcome))
    for table in TomlTable.__subclasses__():
        yield from (f"campaign-key {table.__name__} {key}" for key in table.model_fields)
    for name, command in typer.main.get_command(build_app()).commands.items():
        yield from (
            f"command {name} {flag}" for each in command.params for flag in each.opts + each.secondary_opts
        )
    for problem in PROBLEMS:
        for name, each in list_algorithms(problem).items():
            yield f"algorithm {problem} {name}"
            yield from (f"algorithm {problem} {name} {parameter}" for parameter in each.parameters.names)
    for name, each in list_generators().items():
        yield from (f"generator {name} {parameter}" for parameter in each.parameters.names)
    yield from (f"bundled {name}" for name in bundled_campaigns())


def test_the_public_interface_is_as_pinned():
    pinned = Path(__file__).with_name("public_interface.txt").read_text().splitlines()
    assert set(interface()) == set(pinned)
