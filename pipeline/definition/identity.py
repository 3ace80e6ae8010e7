"""Stable hashes, and the grids that a campaign's lists describe."""

import json
from collections.abc import Iterator, Mapping
from hashlib import blake2b
from itertools import product
from math import prod
from typing import Any

import numpy as np

from ...problems import InputError

MOST_COMBINATIONS = 100_000


def to_json(value: Any, sort_keys: bool = False) -> str:
    """JSON, in which an object that has none stands by its type: its address must not reach a hash."""
    return json.dumps(value, sort_keys=sort_keys, default=plain_value)


def digest(*parts: Any) -> str:
    """32 hexadecimal digits, the same on every platform and in every release."""
    return blake2b(to_json(parts, sort_keys=True).encode(), digest_size=16).hexdigest()


def run_id(instance_id: str, algorithm_id: str, seed: int) -> str:
    return blake2b(f"{instance_id} {algorithm_id} {seed}".encode(), digest_size=16).hexdigest()


def is_list(value: Any) -> bool:
    return isinstance(value, list | tuple | range)


def grid(given: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """Every combination of the values that are lists; the other values stay as they are."""
    sides = {key: value if is_list(value) else [value] for key, value in given.items()}
    if empty := [key for key, side in sides.items() if not side]:
        raise InputError(f"{empty[0]} is an empty list, which leaves nothing to run.")
    if (size := prod(map(len, sides.values()))) > MOST_COMBINATIONS:
        raise InputError(f"The lists give {size:,} combinations; the limit is {MOST_COMBINATIONS:,}.")
    return (dict(zip(sides, values, strict=True)) for values in product(*sides.values()))


def without_arrays(value: Any) -> Any:
    """With lists for arrays and ranges. A grid's 0.30000000000000004 becomes the 0.3 that was meant."""
    if isinstance(value, np.floating):
        return float(f"{float(str(value)):.12g}")
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, np.ndarray):
        return list(map(without_arrays, value)) if value.ndim else without_arrays(value[()])
    if isinstance(value, range) and not value[MOST_COMBINATIONS:]:
        return list(value)
    if type(value) is dict:
        return {key: without_arrays(each) for key, each in value.items()}
    return type(value)(map(without_arrays, value)) if type(value) in (list, tuple) else value


def plain_value(value: Any) -> Any:
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, set | frozenset):
        return sorted(map(str, value))
    return type(value).__name__ if " at 0x" in repr(value) else str(value)
