"""Lets one process compile a kernel while the others wait: numba's cache index is not safe for two."""

from pathlib import Path
from typing import Any

from filelock import FileLock
from numba.core.compiler_lock import global_compiler_lock


def compile_under_lock(dispatcher: Any, folder: Path) -> None:
    """Make a numba function hold a lock in its cache folder whenever it compiles or loads."""
    compile_unlocked = getattr(dispatcher, "compile", None)
    if compile_unlocked is None:  # as under NUMBA_DISABLE_JIT
        return

    def compile_locked(signature: Any) -> Any:
        with global_compiler_lock, FileLock(folder / f"{dispatcher.__name__}.lock"):
            return compile_unlocked(signature)

    dispatcher.compile = compile_locked
