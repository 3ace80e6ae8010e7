"""`shopbench list`."""

import json
from collections.abc import Iterator
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from .plain import aligned, say

if TYPE_CHECKING:
    from ..problems.parameters import Parameters

Entries = Iterator[dict[str, str]]


class Kind(StrEnum):
    PROBLEMS = "problems"
    ALGORITHMS = "algorithms"
    GENERATORS = "generators"
    SUITES = "suites"
    CAMPAIGNS = "campaigns"


def command(
    kind: Annotated[
        Kind | None, typer.Argument(case_sensitive=False, help="By default, all in short.")
    ] = None,
    problem: Annotated[
        str | None, typer.Option("--problem", "-p", metavar="NAME", help="Only this problem's algorithms.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print a list of rows as JSON.")] = False,
) -> None:
    """Show the problems, algorithms, generators, suites and bundled campaigns."""
    kind = kind or (Kind.ALGORITHMS if problem else None)
    makers = {
        Kind.PROBLEMS: _problems,
        Kind.ALGORITHMS: lambda: _algorithms(problem),
        Kind.GENERATORS: _generators,
        Kind.SUITES: _suites,
        Kind.CAMPAIGNS: _campaigns,
    }
    listed = {each: [*makers[each]()] for each in ([kind] if kind else Kind)}
    if as_json:
        print(
            json.dumps(
                [{"kind": each[:-1], **entry} for each, entries in listed.items() for entry in entries]
            )
        )
        return
    blocks = []
    for each, entries in listed.items():
        groups: dict[str, list[dict[str, str]]] = {}
        for entry in entries:
            groups.setdefault(entry.get("problem", ""), []).append(entry)
        if each == Kind.ALGORITHMS and kind is None:
            rows = [
                [f"  {name}", " ".join(entry["name"] for entry in group)] for name, group in groups.items()
            ]
            blocks.append(
                f"Algorithms (for parameters: shopbench list algorithms)\n{aligned(rows, left=[0, 1])}"
            )
            continue
        for name, group in groups.items():
            blocks.append(f"{each.capitalize()}{f' for {name}' if name else ''}\n{_described(group)}")
    say("\n\n".join(blocks))


def _described(entries: list[dict[str, str]]) -> str:
    rows = []
    for entry in entries:
        rows.append([f"  {entry['name']}", entry["summary"]])
        rows += [["", f"parameters: {entry['parameters']}"]] if entry.get("parameters") else []
    return aligned(rows, left=[0, 1])


def _signature(parameters: "Parameters") -> str:
    """`k=10, start`: each parameter with its default, if it has one."""
    shown = {name: json.dumps(value, default=str) for name, value in parameters.defaults.items()}
    return ", ".join(f"{name}={shown[name]}" if name in shown else name for name in parameters.names)


def _problems() -> Entries:
    from ..algorithms.plugins.installed import problem_points
    from ..problems import PROBLEMS

    for name, problem in PROBLEMS.items():
        yield {"name": name, "summary": problem.description}
    for name, point in problem_points().items():
        yield {"name": name, "summary": f"from {point.value}"}


def _algorithms(only: str | None) -> Entries:
    """A broken package of somebody else's is shown as such, and hides nothing."""
    from ..algorithms.plugins import available, find, load_problem
    from ..problems import PROBLEMS, InputError

    for problem in [load_problem(only)] if only else PROBLEMS.values():
        for name in available(problem):
            try:
                found = find(problem, name)
                summary, parameters = found.summary, _signature(found.parameters)
            except InputError as error:
                summary, parameters = str(error), ""
            yield {"problem": problem.name, "name": name, "summary": summary, "parameters": parameters}


def _generators() -> Entries:
    from ..generators.generate import find_any_generator, generator_names
    from ..problems import InputError

    for name in generator_names():
        try:
            found = find_any_generator(name)
            yield {"name": name, "summary": found.summary, "parameters": _signature(found.parameters)}
        except InputError as error:
            yield {"name": name, "summary": str(error), "parameters": ""}


def _suites() -> Entries:
    from ..generators.suites import list_suites

    for name, suite in list_suites().items():
        yield {"name": name, "summary": suite.summary}


def _campaigns() -> Entries:
    import tomllib

    from ..pipeline.definition.bundled import bundled_campaigns

    for name, path in bundled_campaigns().items():
        yield {
            "name": name,
            "summary": tomllib.loads(path.read_text(encoding="utf-8")).get("description", ""),
        }
