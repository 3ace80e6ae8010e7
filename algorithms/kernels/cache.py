"""The per-user folder for what is slow to make and safe to delete."""

import os
import tempfile
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path


@cache
def cache_root() -> Path:
    """SHOPBENCH_CACHE, the user's cache folder, or else a temporary one."""
    root = Path(os.environ.get("SHOPBENCH_CACHE") or user_cache_path("shopbench"))
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="shopbench-cache-"))
    return root
