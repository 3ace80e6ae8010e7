"""The commands, from the definitions that `--help` prints."""

from collections.abc import Iterator
from enum import EnumType
from typing import Any

import typer

from shopbench.cli import build_app

from .markdown import prose, table

_INTRODUCTION = """\
`shopbench COMMAND --help` prints the same. A command exits with 0 when all is done, 1 if runs or a check failed,
2 for bad input, and 130 after an interruption. The [glossary](glossary.md) explains the terms."""


def commands_page() -> Iterator[str]:
    commands = typer.main.get_command(build_app()).commands
    yield from ("# Commands", _INTRODUCTION)
    summaries = ([f"[`{name}`](#{name})", each.help.partition("\n\n")[0]] for name, each in commands.items())
    yield table(["Command", "What it does"], summaries)
    for name, command in commands.items():
        needed = [_usage(each) for each in command.params if each.required or _is_argument(each)]
        options = ["[OPTIONS]"] if len(needed) < len(command.params) else []
        yield from (f"## {name}", f"```text\n{' '.join(['shopbench', name, *needed, *options])}\n```")
        yield prose(command.help)
        yield table(["Argument or option", "Meaning"], map(_row, command.params))


def _is_argument(parameter: Any) -> bool:
    return parameter.param_type_name == "argument"


def _choices(parameter: Any) -> list[str]:
    """Those of its type, or those that its placeholder lists."""
    if "|" in (parameter.metavar or ""):
        return parameter.metavar.split("|")
    kind = parameter.type_descriptor.annotation
    return [each.value for each in kind] if isinstance(kind, EnumType) else []


def _placeholder(parameter: Any) -> str:
    return parameter.name.upper() if _choices(parameter) or not parameter.metavar else parameter.metavar


def _usage(parameter: Any) -> str:
    if not _is_argument(parameter):
        return f"{parameter.opts[0]} {_placeholder(parameter)}"
    name = _placeholder(parameter) + ("..." if parameter.nargs < 0 else "")
    return name if parameter.required else f"[{name}]"


def _row(parameter: Any) -> list[str]:
    if _is_argument(parameter):
        spellings = [_placeholder(parameter)]
    elif parameter.is_flag:
        spellings = [*parameter.opts, *parameter.secondary_opts]
    else:
        spellings = [_usage(parameter), *parameter.opts[1:]]
    meaning = [parameter.help or ""]
    if choices := _choices(parameter):
        meaning.append(f"One of {', '.join(f'`{each}`' for each in choices)}.")
    if parameter.default is True:
        meaning.append("On by default.")
    elif parameter.default is not None and parameter.default is not False:
        meaning.append(f"Default: `{parameter.default}`.")
    return [", ".join(f"`{each}`" for each in spellings), " ".join(meaning)]
