"""Vector operations that work across lanes: running maxima, sums, shifts, and finding lanes."""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from .compiler import inline
from .vectors import _INDEX, Vector, VectorType, _compare, _intrinsic, lane_numbers, least, splat, width


def _pick(builder: Any, value: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(value, value, ir.VectorType(ir.IntType(32), len(lanes))(lanes))


def _scan(upward: bool) -> Callable[..., Any]:
    """Sklansky's scan: in each step one half of every group takes in the nearest lane of the other half."""

    def running_maximum(_: Any, vector: Any) -> Any:
        def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
            value, half = values[0], 1
            while half < vector.count:
                nearest = [(lane | half) // half * half - upward for lane in range(vector.count)]
                lanes = [near if bool(lane & half) == upward else lane for lane, near in enumerate(nearest)]
                other = _pick(builder, value, lanes)
                value, half = (
                    builder.select(_compare(builder, ">", vector.dtype, value, other), value, other),
                    2 * half,
                )
            return value

        return vector(vector), generate

    return _intrinsic(running_maximum)


def _spread(lane: int) -> Callable[..., Any]:
    def spread(_: Any, vector: Any) -> Any:
        lanes = [lane % vector.count] * vector.count
        return vector(vector), lambda _, builder, __, values: _pick(builder, values[0], lanes)

    return _intrinsic(spread)


maxima_up, maxima_down = _scan(True), _scan(False)  # each lane takes in all lower lanes, or all higher ones
spread_first, spread_last = _spread(0), _spread(-1)  # one lane's value in every lane


@_intrinsic
def total(_: Any, vector: Any) -> Any:
    """The sum of real lanes, added in the same order on every CPU."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        value, half = values[0], vector.count // 2
        while half:
            low, high = (_pick(builder, value, list(range(first, first + half))) for first in (0, half))
            value, half = builder.fadd(low, high), half // 2
        return builder.extract_element(value, ir.IntType(32)(0))

    return vector.dtype(vector), generate


@_intrinsic
def _under(_: Any, left: Any, right: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered("<", *values), ir.IntType(left.count))
        return builder.zext(bits, ir.IntType(64))

    return types.int64(left, left), generate


@_intrinsic
def lowest_bit(_: Any, word: Any) -> Any:
    """The number of the lowest bit that is set."""
    return word(word), lambda _, builder, __, values: builder.cttz(values[0], ir.IntType(1)(1))


@inline
def lanes_under(vector: Vector, limit: float) -> int:
    """A word with a bit set for each real lane that is under the limit."""
    return int(_under(vector, splat(vector, limit)))


@inline
def choose(mask: Vector, chosen: Vector, other: Vector) -> Vector:
    """`chosen` in the lanes where a comparison held, and `other` in the rest."""
    return (chosen & mask) | (other & (mask == splat(mask, 0)))


@inline
def lanes_below(like: Vector, count: int) -> Vector:
    """A mask of the first `count` lanes; `count` may be negative or more than there are."""
    return lane_numbers(like) < splat(like, min(max(count, 0), width(like)))


@inline
def first_lane(mask: Vector) -> int:
    """The lowest lane where a comparison held, or the number of lanes."""
    return int(np.int64(least(choose(mask, lane_numbers(mask), splat(mask, width(mask))))))


def _shift(step: int) -> Callable[..., Any]:
    def shifted(_: Any, vector: Any) -> Any:
        lanes = [min(max(lane + step, 0), vector.count - 1) for lane in range(vector.count)]
        return vector(vector), lambda _, builder, __, values: _pick(builder, values[0], lanes)

    return _intrinsic(shifted)


# Each lane takes the value of the next higher lane, or of the next lower. The one at the end keeps its own.
shifted_down, shifted_up = _shift(1), _shift(-1)


@_intrinsic
def four_totals(_: Any, first: Any, second: Any, third: Any, fourth: Any) -> Any:
    """Four lanes, with the sum of each of four vectors of integers. Together they take half the work."""
    count = first.count

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        def merged(one: Any, other: Any) -> Any:
            orders = (
                [at + side for at in range(low, low + count // 2) for side in (0, count)]
                for low in (0, count // 2)
            )
            return builder.add(
                *(builder.shuffle_vector(one, other, ir.VectorType(_INDEX, count)(each)) for each in orders)
            )

        value, half = merged(merged(values[0], values[2]), merged(values[1], values[3])), count // 2
        while half >= 4:
            value = builder.add(*(_pick(builder, value, list(range(low, low + half))) for low in (0, half)))
            half //= 2
        return value

    return VectorType(first.dtype, 4)(first, first, first, first), generate
