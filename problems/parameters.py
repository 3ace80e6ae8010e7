"""The parameters of an algorithm or generator, read from its function's signature and validated."""

import inspect
from collections.abc import Callable, Collection, Mapping
from typing import Any

from .errors import InputError, unknown_name


class Parameters:
    """Every named argument of a function but the first and those in `supplied`.

    An annotation is the rule for its argument, in pydantic's terms: `Annotated[int, Ge(1)]`, `Literal[...]`.
    """

    def __init__(self, function: Callable[..., Any], supplied: Collection[str] = ()) -> None:
        self._function = inspect.unwrap(function)
        arguments = list(inspect.signature(self._function).parameters.values())[1:]
        named = [each for each in arguments if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)]
        self.asked = frozenset(each.name for each in named if each.name in supplied)
        self._arguments = {each.name: each for each in named if each.name not in supplied}
        self.names = tuple(self._arguments)
        self.defaults = {
            name: each.default for name, each in self._arguments.items() if each.default is not each.empty
        }

    def resolve(self, given: Mapping[str, Any], owner: str) -> dict[str, Any]:
        """All the values, defaults included, in the signature's order. Messages name `owner`."""
        for name in given:
            if name not in self._arguments:
                raise unknown_name("parameter", name, self.names, f"of {owner}")
        if missing := [name for name in self.names if name not in given and name not in self.defaults]:
            raise InputError(f"{owner} needs a value for {', '.join(missing)}.")
        return {
            name: self._validate(name, given[name], owner) if name in given else self.defaults[name]
            for name in self.names
        }

    def _validate(self, name: str, value: Any, owner: str) -> Any:
        from pydantic import ConfigDict, TypeAdapter, ValidationError  # slow to import, and rarely needed

        rule = self._arguments[name].annotation
        if rule is inspect.Parameter.empty:
            return value
        if isinstance(rule, str):
            rule = inspect.get_annotations(self._function, eval_str=True)[name]
        config = ConfigDict(allow_inf_nan=False, arbitrary_types_allowed=True)
        try:
            valid = TypeAdapter(rule, config=config).validate_python(value)
        except ValidationError as error:
            reason = error.errors()[0]["msg"].replace("Input", "it", 1)
            raise InputError(f"Parameter {name} of {owner} is {value!r}, but {reason}.") from None
        if isinstance(value, bool) and not isinstance(valid, bool):
            raise InputError(f"Parameter {name} of {owner} is {value!r}, but it should be a number.")
        return valid
