"""`command = [...]`: any executable as an algorithm."""

import os
import re
import shutil
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from hashlib import file_digest
from pathlib import Path
from typing import Self

from ...problems import InputError
from ..registry import Algorithm
from .bundle import Bundle, absolute, fingerprint, included
from .command_run import command_algorithm
from .modules import imported_files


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


@cache
def _algorithm(spec: CommandSpec, name: str) -> Algorithm:
    return command_algorithm(name, spec.arguments, spec.bundle.folder() / spec.folder, spec.version)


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
