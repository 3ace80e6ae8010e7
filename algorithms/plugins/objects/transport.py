"""Pickling the user's objects by value, so that what is loaded is a copy that shares nothing with them."""

import io
import marshal
import pickle
import re
import sys
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import cached_property, lru_cache
from importlib import import_module
from types import CodeType, ModuleType
from typing import Any

import cloudpickle
import numba
from numba.extending import is_jitted

from .origins import is_own, library_name

_CACHED = type(lru_cache(len))


def own_reduction(value: Any) -> tuple[Any, ...] | None:
    """How to rebuild what pickle would refuse, or send by name only."""
    if is_jitted(value) and is_own(value.py_func.__module__):
        # numba would keep the globals' values from when it compiled, and not those that were hashed.
        signatures = [] if value._can_compile else [str(each) for each in value.nopython_signatures]
        return _jitted, (value.py_func, value.targetoptions, value.locals, signatures)
    if isinstance(value, _CACHED) and is_own(value.__module__):
        return _cached, (value.__wrapped__, value.cache_parameters())
    if isinstance(value, cached_property):
        return cached_property, (value.func,), {"attrname": value.attrname}
    return None


def pack(
    value: Any,
    homes: Iterable[str],
    modules: Mapping[ModuleType, Collection[str]],
    imported: dict[str, ModuleType],
) -> bytes:
    """The arguments after the first are the findings of an `Inventory`."""
    by_name = set(homes) - cloudpickle.list_registry_pickle_by_value()
    registered = [sys.modules[name] for name in by_name if name in sys.modules]
    for module in registered:
        cloudpickle.register_pickle_by_value(module)
    try:
        pickler = _Pickler(file := io.BytesIO(), modules)
        pickler.dump((value, imported))
        pickler.dump(pickler.eager)
        return file.getvalue()
    finally:
        for module in registered:
            cloudpickle.unregister_pickle_by_value(module)


def unpack(payload: bytes) -> Any:
    unpickler = pickle.Unpickler(io.BytesIO(payload))
    value, imported = unpickler.load()
    for name, module in imported.items():
        if (held := sys.modules.setdefault(name, module)).__spec__ is None:  # another algorithm's copy
            vars(held).update(vars(module))
    for function, signatures in unpickler.load():
        for signature in signatures:
            function.compile(signature)
        function.disable_compile()
    return value


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """`eager` lists the numba functions that state their types. They are compiled once all else is loaded."""

    def __init__(self, file: io.BytesIO, modules: Mapping[ModuleType, Collection[str]]) -> None:
        super().__init__(file)
        self._modules = modules
        self.eager: list[tuple[Any, list[Any]]] = []

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CodeType):  # with its file's name, which tracebacks and debuggers need
            return marshal.loads, (marshal.dumps(value),)
        if isinstance(value, ModuleType) and value in self._modules:
            return ModuleType, (value.__name__,), {name: vars(value)[name] for name in self._modules[value]}
        if hasattr(value, "__self__") and (found := library_name(value)):  # not a copy of its generator
            return _imported, found
        if reduced := own_reduction(value):
            if is_jitted(value) and not value._can_compile:
                self.eager.append((value, value.nopython_signatures))
            return reduced
        reduced = super().reducer_override(value)
        if isinstance(value, type) and reduced is not NotImplemented:
            # With its tracking id, cloudpickle would put the copied methods into the user's own class.
            untracked = [None if _is_tracking_id(each) else each for each in reduced[1]]
            return reduced[0], tuple(untracked), *reduced[2:]
        return reduced


def _is_tracking_id(value: Any) -> bool:
    return isinstance(value, str) and re.fullmatch("[0-9a-f]{32}", value) is not None


def _imported(module: str, name: str) -> Any:
    return getattr(import_module(module), name)


def _jitted(function: Callable[..., Any], options: dict[str, Any], types: dict[str, Any], _: object) -> Any:
    return numba.jit(locals=types, **options)(function)


def _cached(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    return lru_cache(**options)(function)
