"""What a result depends on besides its input: the processor and the software."""

import json
import platform
import re
import subprocess
from contextlib import suppress
from functools import cache
from importlib.metadata import distribution, version
from pathlib import Path

from ..definition.identity import digest, to_json

_PACKAGES = ("numba", "llvmlite", "numpy", "ortools", "ray")


@cache
def environment() -> dict[str, str | None]:
    """This process's row of the store's `environments` table."""
    row = {
        "cpu": _processor(),
        "platform": f"{platform.system()} {platform.release()} {platform.machine()}",
        "python": platform.python_version(),
        "shopbench": version("shopbench"),
        "commit": _commit(),
        "packages": to_json({name: version(name) for name in _PACKAGES}),
    }
    return {"environment_id": digest(row), **row}


def _processor() -> str:
    with suppress(OSError):
        if model := re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE):
            return model[1]
    return platform.processor() or platform.machine()


def _commit() -> str | None:
    """The commit that the package was installed from, or that its checkout is at."""
    checkout = Path(__file__).parents[2]
    if (checkout / ".git").exists():
        with suppress(OSError, subprocess.SubprocessError):
            command = ["git", "-C", str(checkout), "rev-parse", "HEAD"]
            return subprocess.check_output(command, text=True, stderr=subprocess.DEVNULL, timeout=10).strip()
    origin = json.loads(distribution("shopbench").read_text("direct_url.json") or "{}")
    commit: str | None = origin.get("vcs_info", {}).get("commit_id")
    return commit
