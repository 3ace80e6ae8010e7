"""The few things that a store asks of a disk, and how a local disk does them."""

import os
import secrets
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, NamedTuple

from ..problems import InputError
from .errors import StoreError

UNFINISHED = ".unfinished"


class Entry(NamedTuple):
    """A file as it was listed. `name` is relative to the store, and `modified` is in Unix seconds."""

    name: str
    size: int
    modified: float


class Folder(ABC):
    """A place for files. A missing file is a `FileNotFoundError`, and any other failure a `StoreError`."""

    location: str

    @abstractmethod
    def entries(self, subfolder: str) -> list[Entry]:
        """The files at any depth below `subfolder`, which need not exist."""

    @abstractmethod
    def open(self, name: str) -> IO[bytes]:
        """A local file with the content, which stays readable if `name` is deleted."""

    @abstractmethod
    def write(self, name: str, content: bytes) -> None:
        """Make the file appear whole and durable, or not at all."""

    @abstractmethod
    def delete(self, name: str) -> None:
        """Delete the file, unless somebody else has."""

    def path(self, name: str) -> str:
        return f"{self.location}/{name}"

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except FileNotFoundError:
            raise
        except OSError as error:
            raise StoreError(f"Cannot read the store {self.location}: {self._cause(error)}.") from error

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise StoreError(
                f"Cannot write to the store {self.location}: {self._cause(error)}. "
                "Nothing that it holds is lost. Mend the cause and give the same command again."
            ) from error

    def _cause(self, error: OSError) -> str:
        return (error.strerror or str(error)).rstrip(". ")


class LocalFolder(Folder):
    def __init__(self, location: str) -> None:
        self.location = str(Path(location).expanduser())
        self._root = Path(self.location).absolute()
        if self._root.is_file():
            raise InputError(f"{self.location} is a file, but a store is a folder.")

    def entries(self, subfolder: str) -> list[Entry]:
        found = []
        with self._reading(), suppress(FileNotFoundError), os.scandir(self._root / subfolder) as listing:
            for item in listing:
                name = f"{subfolder}/{item.name}"
                if item.is_dir():
                    found += self.entries(name)
                    continue
                with suppress(FileNotFoundError):
                    facts = item.stat()
                    found.append(Entry(name, facts.st_size, facts.st_mtime))
        return found

    def open(self, name: str) -> IO[bytes]:
        with self._reading():
            return (self._root / name).open("rb", buffering=0)

    def write(self, name: str, content: bytes) -> None:
        path = self._root / name
        draft = path.with_name(f".{secrets.token_hex(8)}{UNFINISHED}")
        with self._writing():
            if not path.parent.is_dir():
                path.parent.mkdir(parents=True, exist_ok=True)
                _sync(path.parent.parent)
            try:
                with draft.open("xb") as file:
                    file.write(content)
                    file.flush()
                    os.fsync(file.fileno())
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)
            _sync(path.parent)

    def delete(self, name: str) -> None:
        with self._writing():
            (self._root / name).unlink(missing_ok=True)


def _sync(folder: Path) -> None:
    """Make a new name in the folder outlast a power cut. Some network file systems refuse to."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
