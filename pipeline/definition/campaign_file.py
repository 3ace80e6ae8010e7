"""Finding a campaign's file, and reading it as any editor may have saved it."""

import os
import re
import tomllib
import warnings
from pathlib import Path
from typing import Any

from ...problems import InputError, canonical, unknown_name
from ...storage.files.text import decode, read_bytes
from .bundled import bundled_campaigns

_TYPOGRAPHY = str.maketrans({"\u201c": '"', "\u201d": '"', "\u2018": "'", "\u2019": "'", "\u00a0": " "})
_STRING = r""""[^"\n]*"|'[^'\n]*'"""
_PATH_KEYS = "files|include|results|function|generator|problem"
_PATHS = re.compile(
    rf"(?:^|[{{,])[ \t]*(?:{_PATH_KEYS})[ \t]*=[ \t]*(?:{_STRING}|\[(?:{_STRING}|[^]\"'])*\])",
    re.MULTILINE,
)


def locate(campaign: str | os.PathLike[str]) -> Path:
    """The file at that path, or else the bundled campaign of that name."""
    path, bundled = Path(campaign).expanduser(), bundled_campaigns()
    if path.is_file():
        return path
    if name := bundled.get(canonical(str(campaign))):
        return name
    if path.suffix or len(path.parts) > 1:
        raise InputError(f"There is no campaign file at {path}.")
    raise unknown_name("campaign", str(campaign), [*bundled, *map(str, sorted(Path().glob("*.toml")))])


def read_toml(path: Path) -> dict[str, Any]:
    """The file's keys. Paths may have backslashes, and quotes may be a word processor's."""
    data = read_bytes(path)
    try:
        text, encoding = decode(data)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    keys = _keys(text, path)
    if not encoding.startswith("utf") and (word := re.search(r"\w*[^\x00-\x7f]+\w*", str(keys))):
        doubt = f"Guessed the encoding {encoding}, which gives {word[0]!r}. If that is wrong, save the file as UTF-8."
        warnings.warn(f"{path.name}: {doubt}", UnicodeWarning, stacklevel=3)
    return keys


def _keys(text: str, path: Path) -> dict[str, Any]:
    try:
        return _parse(text)
    except tomllib.TOMLDecodeError:
        try:
            return _parse(text.translate(_TYPOGRAPHY))
        except tomllib.TOMLDecodeError as error:
            line = re.search(r"at line (\d+)", str(error))
            shown = "\n    " + text.split("\n")[int(line[1]) - 1].strip()[:200] if line else ""
            raise InputError(f"{path} is not valid TOML: {error}.{shown}") from None


def _parse(text: str) -> dict[str, Any]:
    """TOML would silently read the path "data\\new.csv" with a line break in it."""
    return tomllib.loads(_PATHS.sub(lambda entry: re.sub(r"\\\\?(?!u00)", "/", entry[0]), text))
