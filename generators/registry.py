"""Declaring a generator, finding one by name, and making its instances."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from importlib import import_module
from pkgutil import iter_modules
from typing import Annotated, Any, TypeVar

from annotated_types import Interval

from ..problems import InputError, Instance, canonical, limits, unknown_name
from ..problems.parameters import Parameters
from .stream import Stream

Function = TypeVar("Function", bound=Callable[..., Instance])

Jobs = Annotated[int, Interval(ge=1, le=limits.JOBS)]
Machines = Annotated[int, Interval(ge=1, le=limits.MACHINES)]


@dataclass(frozen=True)
class Generator:
    """A function from a `Stream` and named parameters to an instance."""

    name: str
    function: Callable[..., Instance]

    @cached_property
    def parameters(self) -> Parameters:
        return Parameters(self.function)

    @property
    def summary(self) -> str:
        return (self.function.__doc__ or "").strip().partition("\n")[0]

    def resolve(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Validated parameters, defaults included."""
        parameters = self.parameters.resolve(given, f"generator {self.name}")
        if isinstance(parameters.get("jobs"), int) and isinstance(parameters.get("machines"), int):
            limits.require_size(parameters["jobs"], parameters["machines"])
        return parameters

    def make(self, parameters: Mapping[str, Any], seed: int, index: int) -> Instance:
        """Instance number `index`, from 0, of the class with these resolved parameters."""
        # Defaults stay out of the key, so that a parameter added later leaves existing instances as they are.
        defaults = self.parameters.defaults
        stated = {key: value for key, value in parameters.items() if defaults.get(key, ...) != value}
        stream = Stream(json.dumps([self.name, stated, seed, index], sort_keys=True))
        instance = self.function(stream, **parameters)
        if not isinstance(instance, Instance):
            raise InputError(f"Generator {self.name} must return an Instance, not {type(instance).__name__}.")
        factors = {key: _factor(value) for key, value in parameters.items() if value is not None}
        name = "_".join(map(str, [self.name, *factors.values(), f"s{seed}", index + 1]))
        return instance.replace(name=name, factors=factors | dict(instance.factors))


def _factor(value: Any) -> Any:
    return "+".join(map(str, value)) if isinstance(value, list | tuple) else value


_registered: dict[str, Generator] = {}


def generator(name: str) -> Callable[[Function], Function]:
    """Register a built-in generator. Its module only has to lie in `generators/papers/`."""

    def register(function: Function) -> Function:
        _registered[name] = Generator(name, function)
        return function

    return register


@cache
def list_generators() -> dict[str, Generator]:
    papers = import_module(".papers", __package__)
    for module in iter_modules(papers.__path__):
        import_module(f"{papers.__name__}.{module.name}")
    return dict(sorted(_registered.items()))


def find_generator(name: str) -> Generator:
    if (found := list_generators().get(canonical(name))) is None:
        raise unknown_name("generator", name, list_generators())
    return found
