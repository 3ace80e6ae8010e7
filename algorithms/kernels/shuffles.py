"""Vector operations for kernels that have a machine in each lane."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir

from .scans import _pick
from .vectors import _INDEX, VectorType, _intrinsic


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
