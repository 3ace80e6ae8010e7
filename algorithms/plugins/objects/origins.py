"""Telling the user's own code, which is hashed and sent, from libraries, which every worker has."""

import sys
from importlib.util import find_spec
from pathlib import PurePath
from typing import Any

from ..sources.packages import OURS


def is_own(module: object) -> bool:
    """Whether the module of that name is a notebook, a script, or Python source outside the installed packages."""
    name = str(module)
    top = name.partition(".")[0]
    if top == OURS or top in sys.stdlib_module_names or module is None:
        return False
    if top == "__main__":
        return True
    held = getattr(sys.modules.get(name), "__dict__", {})
    if file := held.get("__file__"):
        return file.endswith(".py") and not _installed(file)
    if folders := list(held.get("__path__") or ()):
        return not all(map(_installed, folders))
    return top == name or is_own(top)


def is_own_import(name: str) -> bool:
    """The same for a module that may be yet to load. One that cannot be found is nobody's."""
    if (top := name.partition(".")[0]) in sys.modules:
        return is_own(top)
    if top in sys.stdlib_module_names or (spec := find_spec(top)) is None:
        return False
    source = spec.origin is None or spec.origin.endswith(".py")
    return source and not all(map(_installed, spec.submodule_search_locations or [spec.origin or ""]))


def library_name(value: Any) -> tuple[str, str] | None:
    """The module and name under which a library offers a callable, also a bound method such as `random.shuffle`."""
    if not callable(value) or not isinstance(name := getattr(value, "__name__", None), str):
        return None
    for module in (getattr(value, "__module__", None), type(getattr(value, "__self__", value)).__module__):
        if getattr(sys.modules.get(str(module)), "__dict__", {}).get(name) is value and not is_own(module):
            return str(module), name
    return None


def _installed(path: str) -> bool:
    return not {"site-packages", "dist-packages"}.isdisjoint(PurePath(path).parts)
