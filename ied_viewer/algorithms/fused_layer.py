"""A network layer in one pass over memory: convolution, bias, rectifier and skip connection.

With only 32 features, NumPy spends as long on the passes between matrix products as on the
products. Numba cannot keep sums in vector registers by itself, so the inner tile is LLVM code.
"""

from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.compiling import kernel

FEATURES = 32
_TILE_ROWS = 4
_FAST = ("fast",)


def fused_layer(
    x: Floats, taps: Floats, bias: Floats, dilation: int = 1, *, skip: bool = True
) -> Floats:
    """x + max(x ∗ taps + bias, 0), or without the first x unless `skip`.

    `x` is … × inputs, convolved along all its rows laid end to end, and `taps` is (1 or 3) ×
    inputs × `FEATURES`. The rows of `bias` repeat. Rows whose taps overhang the ends are zero.
    """
    rows = np.ascontiguousarray(x, np.float32).reshape(-1, x.shape[-1])
    reach = dilation * (len(taps) // 2)
    # The tile checks no bounds, and a model file could hold any shape.
    fits = len(taps) in (1, 3) and taps.shape[1:] == (rows.shape[1], FEATURES)
    if not fits or len(rows) < 2 * reach + _TILE_ROWS or (skip and rows.shape[1] != FEATURES):
        raise ValueError(f"Cannot convolve {x.shape} with {taps.shape}")
    taps, bias = (np.ascontiguousarray(array, np.float32) for array in (taps, bias))
    out = np.empty((len(rows), FEATURES), np.float32)
    out[:reach] = out[len(out) - reach :] = 0
    _fill(out, rows, taps, bias.reshape(-1, FEATURES), dilation, skip)
    return out.reshape(*x.shape[:-1], FEATURES)


@intrinsic  # type: ignore[untyped-decorator]
def _tile(
    typing: Any, out: Any, x: Any, taps: Any, bias: Any, row: Any, dilation: Any, skip: Any
) -> Any:
    """Writes `_TILE_ROWS` rows of `out`, from `row` on."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        out, x, taps, bias = (
            context.make_array(kind)(context, builder, value)
            for kind, value in zip(signature.args[:4], values, strict=False)
        )
        row, dilation, skip = values[4:]
        tap_count, inputs, _ = cgutils.unpack_tuple(builder, taps.shape)
        period = builder.extract_value(bias.shape, 0)
        vector, whole = ir.VectorType(ir.FloatType(), FEATURES), row.type
        zero, first_lane = vector([0.0] * FEATURES), ir.VectorType(ir.IntType(32), FEATURES)(None)

        def row_of(array: Any, index: Any) -> Any:
            start = builder.gep(array.data, [builder.mul(index, whole(FEATURES))])
            return builder.bitcast(start, vector.as_pointer())

        def load(array: Any, index: Any) -> Any:
            return builder.load(row_of(array, index), align=4)

        rows = [builder.add(row, whole(offset)) for offset in range(_TILE_ROWS)]
        sums = [
            cgutils.alloca_once_value(builder, load(bias, builder.urem(r, period))) for r in rows
        ]
        middle = builder.udiv(tap_count, whole(2))
        with cgutils.for_range(builder, tap_count) as tap, cgutils.for_range(builder, inputs) as k:
            weights = load(taps, builder.add(builder.mul(tap.index, inputs), k.index))
            shift = builder.mul(builder.sub(tap.index, middle), dilation)
            for r, total in zip(rows, sums, strict=True):
                place = builder.add(builder.mul(builder.add(r, shift), inputs), k.index)
                value = builder.load(builder.gep(x.data, [place]))
                lanes = builder.insert_element(zero, value, ir.IntType(32)(0))
                term = builder.fmul(
                    builder.shuffle_vector(lanes, zero, first_lane), weights, flags=_FAST
                )
                builder.store(builder.fadd(builder.load(total), term, flags=_FAST), total)
        for r, total in zip(rows, sums, strict=True):
            result = builder.load(total)
            builder.store(
                builder.select(builder.fcmp_ordered(">", result, zero), result, zero), total
            )
            with builder.if_then(skip):
                builder.store(builder.fadd(builder.load(total), load(x, r)), total)
            builder.store(builder.load(total), row_of(out, r), align=4)

    return numba.void(out, x, taps, bias, numba.intp, numba.intp, numba.boolean), generate


@kernel
def _fill(out: Floats, x: Floats, taps: Floats, bias: Floats, dilation: int, skip: bool) -> None:
    reach = dilation * (len(taps) // 2)
    last = len(out) - reach - _TILE_ROWS
    for row in range(reach, last + _TILE_ROWS, _TILE_ROWS):
        _tile(out, x, taps, bias, min(row, last), dilation, skip)
