"""`command = [...]`: any executable as an algorithm."""

import inspect
import os
import re
import shutil
import signal
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from hashlib import file_digest
from pathlib import Path
from typing import Any, Self

from numba import typeof

from ...problems import InputError, Instance, InvalidSolutionError, Problem, Solution, Status, check
from ..execution import RunFailedError
from ..kernels.budget import Budget, out_of_time, record
from ..registry import Algorithm
from ..stopwatch import substitute_times
from .adapter import DEFAULT_SECONDS
from .bundle import Bundle, absolute, fingerprint, included
from .modules import imported_files
from .process import Ending, run_process
from .protocol import Answer, instance_text

_PLACEHOLDER = re.compile(r"\{(\{[A-Za-z_]\w*\})\}|\{([A-Za-z_]\w*)\}")  # {{name}} stands for a plain {name}
_UNLIMITED = 10**9  # what {time_limit} or {iterations} reads when the run has no such limit; fits 32 bits


@dataclass(frozen=True)
class CommandSpec:
    """A command with the files that it names, small enough to send to a worker.

    Attributes:
        version: A hash of the arguments and of those files.
        folder: Where in the bundle the command runs.
    """

    arguments: tuple[str, ...]
    version: str
    bundle: Bundle
    folder: str

    @classmethod
    def read(
        cls, arguments: Sequence[str], base_dir: str | os.PathLike[str] = ".", include: Iterable[str] = ()
    ) -> Self:
        """Check the program and read the files that the arguments name. `include` names more of them."""
        if isinstance(arguments, str) or not arguments or any("\0" in str(each) for each in arguments):
            raise InputError(
                f'A command is a list of words, like ["./solver", "{{instance}}"]; found {arguments!r}.'
            )
        base = absolute(base_dir)
        words = [str(each).replace(f"{base}/", "./", 1) if base.name else str(each) for each in arguments]
        words[0] = _program(words[0], base)
        named = [part for word in words for part in re.split("[=:]", word) if part]
        carried = [file for part in named if not part.startswith("/") for file in _files(part, base)]
        fixed = [part for part in named if part.startswith("/") and os.path.isfile(part)]  # noqa: PTH113
        bundle = Bundle.gather([*carried, *included(include, base)], [base])
        stamps = [_content_hash(Path(part)) for part in fixed]
        folder = str(base.relative_to(bundle.origin))
        return cls(tuple(words), fingerprint(*words, bundle.digest, *stamps), bundle, folder)

    def algorithm(self, name: str) -> Algorithm:
        """The command as an algorithm. A placeholder that a run does not fill in is a parameter."""
        return _algorithm(self, name)


def _program(word: str, base: Path) -> str:
    """The program as it is started from `base`."""
    word = os.path.expanduser(word)  # noqa: PTH111 (a Path would drop the "./")
    local = base / word
    if os.path.isfile(local) and os.access(local, os.X_OK):  # noqa: PTH113 (false for too long a name)
        return word if "/" in word else f"./{word}"
    if "/" not in word and shutil.which(word):
        return word
    if os.path.isfile(local):  # noqa: PTH113
        raise InputError(f"{local} is not executable. Run chmod +x on it, or name its interpreter first.")
    hint = " No shell is involved, so give each word as an item of the list." if " " in word else ""
    raise InputError(f"Cannot find the program {word!r} in {base} or on the PATH.{hint}")


def _files(word: str, base: Path) -> list[Path]:
    """What must travel for one word: a file, a script's imports, or the classes on a Java class path."""
    try:
        path = absolute(base / word)
        if path.is_file():
            if path.suffix == ".py":
                return imported_files(path, [path.parent])
            return [] if path.suffix == ".log" else [path]
        if path.is_dir():
            return [*path.rglob("*.class")] if path.is_relative_to(base) else []
        return [*base.glob("*.class")] if (base / f"{word}.class").is_file() else []
    except OSError:  # a word too long to be a file's name
        return []


def _content_hash(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return file_digest(file, "blake2b").hexdigest()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


@cache
def _algorithm(spec: CommandSpec, name: str) -> Algorithm:
    used = [found[2] for word in spec.arguments for found in _PLACEHOLDER.finditer(word) if found[2]]
    names = dict.fromkeys(["instance", "problem", "budget", "time_limit", *used])
    for reserved in {"budget", "deadline", "report"}.intersection(used):
        raise InputError(f"A command cannot take {{{reserved}}}. Use {{time_limit}}.")
    run = partial(_run, spec, spec.bundle.folder() / spec.folder)
    try:
        arguments = [inspect.Parameter(each, inspect.Parameter.POSITIONAL_OR_KEYWORD) for each in names]
    except ValueError as error:
        raise InputError(f"Rename a placeholder in the command of {name}: {error}.") from None
    vars(run).update(__signature__=inspect.Signature(arguments), __doc__=" ".join(spec.arguments))
    return Algorithm(name, run, spec.version, DEFAULT_SECONDS if "time_limit" in used else None)


def _run(
    spec: CommandSpec, folder: Path, instance: Instance, /, problem: Problem, budget: Budget, **values: Any
) -> Solution:
    answer = Answer(instance.jobs, partial(record, budget))
    cancelled = partial(out_of_time, budget._replace(seconds=float("inf")))
    cancelled()  # load both kernels before the program starts
    record.compile((typeof(budget), typeof(0)))  # type: ignore[attr-defined]
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile(prefix="shopbench-instance-", suffix=".txt") as file:
        file.write(instance_text(instance).encode())
        file.seek(0)
        words = [
            _fill(word, values | {"instance": file.name, "problem": problem.name}) for word in spec.arguments
        ]
        try:
            ending = run_process(words, folder, file, values["time_limit"], answer.feed, cancelled)
        except OSError as error:
            raise RunFailedError(Status.ERROR, f"Cannot start {words[0]}: {error.strerror}.") from None
    substitute_times(budget, ending.cpu_seconds, ending.wall_seconds)
    return _accepted(problem, instance, answer.solution(ending.stopped), ending)


def _fill(word: str, values: Mapping[str, Any]) -> str:
    def text(found: re.Match[str]) -> str:
        if found[1]:
            return found[1]
        value = _UNLIMITED if values[found[2]] is None else values[found[2]]
        if isinstance(value, bool):
            return str(value).lower()
        return f"{value:.15g}" if isinstance(value, float) else str(value)

    return _PLACEHOLDER.sub(text, word)


def _accepted(problem: Problem, instance: Instance, solution: Solution, ending: Ending) -> Solution:
    """The solution, or else the reason why there is none, with the program's last output."""
    if ending.stopped and solution.sequence is None:
        status, reason = Status.TIMEOUT, "The command printed no sequence within its time limit."
    elif ending.code < 0 and not ending.stopped:
        status, reason = Status.CRASHED, f"The command died: {signal.strsignal(-ending.code)}."
    elif ending.code > 0 and not ending.stopped:
        status, reason = Status.ERROR, f"The command exited with status {ending.code}."
    elif solution.sequence is None:
        status, reason = Status.INVALID, "The command printed no line of job numbers."
    else:
        try:
            check(problem, instance, solution)
            return solution
        except InvalidSolutionError as error:
            status, reason = Status.INVALID, str(error)
    output = f" Its last output:\n{ending.last_output}" if ending.last_output else ""
    raise RunFailedError(status, reason + output)
