"""The values that tuning may give an algorithm's parameters."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution, IntDistribution

from ...problems import InputError, unknown_name
from ..definition.campaign import AlgorithmTable
from ..definition.identity import is_list

_RANGE_KEYS = ("low", "high", "step", "log")
# A paired test cannot tell near neighbours apart, so each would take a full race. Nor would a draw ever hit an end.
_FEWEST_STEPS = 10


@dataclass(frozen=True)
class Space:
    """Optuna draws a choice as its place in `choices`. The `fixed` parameters are as the table gives them."""

    distributions: dict[str, BaseDistribution]
    choices: dict[str, list[Any]]
    fixed: dict[str, Any]

    @classmethod
    def of(cls, table: AlgorithmTable, defaults: Mapping[str, Any]) -> Self:
        grid = grid_of(table)
        fixed = {name: value for name, value in table.parameters.items() if name not in grid}
        space = cls({}, {}, fixed)
        for name, given in (grid | (table.tune or {})).items():
            real = isinstance(fixed.get(name, defaults.get(name)), float)
            values = _range(name, given, real) if isinstance(given, dict) else given
            if isinstance(values, BaseDistribution):
                space.distributions[name] = values
            elif not (is_list(values) and len(values)):
                raise InputError(
                    f"tune has {name} = {values!r}. Give a list of choices, or a range such as {{ low = 1, high = 9 }}."
                )
            elif all(map(_is_number, values)):  # their order tells the sampler which are alike
                space.choices[name] = sorted(values)
                space.distributions[name] = IntDistribution(0, len(values) - 1)
            else:
                space.choices[name] = list(values)
                space.distributions[name] = CategoricalDistribution(range(len(values)))
        return space

    def values(self, drawn: Mapping[str, Any]) -> dict[str, Any]:
        """The tuned parameters for what Optuna has drawn."""
        values = {name: drawn[name] for name in self.distributions}
        return {
            name: self.choices[name][value] if name in self.choices else _rounded(value)
            for name, value in values.items()
        }

    def extremes(self, name: str) -> list[Any]:
        """Values that the algorithm must accept."""
        return self.choices.get(name) or [vars(self.distributions[name])[end] for end in ("low", "high")]


def grid_of(table: AlgorithmTable) -> dict[str, Any]:
    """The lists among its parameters, which `run` crosses and `tune` chooses from."""
    return {name: value for name, value in table.parameters.items() if is_list(value) and len(value) > 1}


def _range(name: str, keys: dict[str, Any], real: bool) -> BaseDistribution | list[float]:
    """Whole ends give whole numbers, unless the parameter's own value is real."""
    for key in keys:
        if key not in _RANGE_KEYS:
            raise unknown_name("key", key, _RANGE_KEYS, f"in the range of {name}")
    low, high, step, log = keys.get("low"), keys.get("high"), keys.get("step"), keys.get("log", False)
    numbers: list[Any] = [low, high, 1 if step is None else step]
    if not all(map(_is_number, numbers)) or numbers[0] >= numbers[1] or numbers[2] <= 0:
        raise InputError(
            f"The range of {name} needs the numbers low and high, in that order, and any step above 0."
        )
    if not isinstance(log, bool) or (log and (numbers[0] <= 0 or step is not None)):
        raise InputError(f"In the range of {name}, log is true or false. It needs low above 0, and no step.")
    real = real or any(isinstance(each, float) for each in numbers)
    if step is not None:
        return (FloatDistribution if real else IntDistribution)(numbers[0], numbers[1], step=step)
    levels = _round_levels(numbers[0], numbers[1], log)
    return list(dict.fromkeys(map(float if real else round, levels)))


def _round_levels(low: float, high: float, log: bool) -> list[float]:
    """Both ends, and round values between them."""
    if log:
        count = max(_FEWEST_STEPS, round(4 * math.log10(high / low)))
        inner = [float(f"{low * (high / low) ** (place / count):.2g}") for place in range(1, count)]
    else:
        widest = _rounded((high - low) / _FEWEST_STEPS)
        unit = 10.0 ** math.floor(math.log10(widest))
        step = max(unit * each for each in (1, 2, 5) if _rounded(unit * each) <= widest)
        inner = [_rounded(step * place) for place in range(math.ceil(low / step), math.ceil(high / step))]
    return [low, *(each for each in inner if low < each < high), high]


def _rounded(value: Any) -> Any:
    """Without the noise of 0.30000000000000004."""
    return float(f"{value:.12g}") if isinstance(value, float) else value


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)
