"""Lets one process compile a kernel while the others wait: numba's cache index is not safe for two."""

import errno
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, SoftFileLease
from numba.core.compiler_lock import global_compiler_lock

_NO_LOCKS = (errno.ENOLCK, errno.ENOTSUP, errno.EOPNOTSUPP)
_LEASE_SECONDS = 120.0  # LLVM can keep the thread that renews a lease waiting

_refusing: set[Path] = set()


def compile_under_lock(dispatcher: Any, folder: Path) -> None:
    """Make a numba function hold a lock in its cache folder whenever it compiles or loads."""
    compile_unlocked = dispatcher.compile

    def compile_locked(signature: Any) -> Any:
        with global_compiler_lock, exclusive(folder / dispatcher.__name__):
            return compile_unlocked(signature)

    dispatcher.compile = compile_locked


@contextmanager
def exclusive(path: Path) -> Iterator[None]:
    """Where the file system has no locks, as on NFS without its lock service, a file's existence is the lock."""
    cache = path.parents[1]
    with ExitStack() as stack:
        try:
            if cache not in _refusing:  # each refusal can take seconds
                stack.enter_context(FileLock(f"{path}.lock"))
        except OSError as error:
            if error.errno not in _NO_LOCKS:
                raise
            _refusing.add(cache)
        if cache in _refusing:
            stack.enter_context(SoftFileLease(f"{path}.lease", lease_duration=_LEASE_SECONDS))
        yield
