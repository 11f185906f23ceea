"""Operations on 16 numbers at once, which LLVM would not find in loops so short.

Each works on *rows* of one flat array: the 16 numbers from an index on.
"""

from typing import Any

from llvmlite import ir
from numba.core import types
from numba.extending import intrinsic

WIDTH = 16

_WHOLE = ir.IntType(32)


def _rows(context: Any, builder: Any, array: Any, value: Any, *indices: Any) -> list[Any]:
    data = context.make_array(array)(context, builder, value).data
    row = ir.VectorType(context.get_data_type(array.dtype), WIDTH).as_pointer()
    return [builder.bitcast(builder.gep(data, [index]), row) for index in indices]


def _picked(builder: Any, vector: Any, lanes: list[int]) -> Any:
    mask = ir.Constant(ir.VectorType(_WHOLE, len(lanes)), lanes)
    return builder.shuffle_vector(vector, vector, mask)


def _spread(builder: Any, number: Any) -> Any:
    nothing = ir.Constant(ir.VectorType(number.type, WIDTH), None)
    return _picked(builder, builder.insert_element(nothing, number, _WHOLE(0)), [0] * WIDTH)


def _larger(builder: Any, one: Any, other: Any) -> Any:
    is_whole = isinstance(one.type.element, ir.IntType)
    compare = builder.icmp_signed if is_whole else builder.fcmp_ordered
    return builder.select(compare(">", one, other), one, other)


def _raised(builder: Any, row: Any, amount: Any) -> Any:
    return builder.fadd(builder.load(row, align=4), _spread(builder, amount))


@intrinsic
def longer_row(
    typing: Any, array: Any, target: Any, one: Any, more: Any, other: Any, other_more: Any
) -> Any:
    """`target = maximum(one + more, other + other_more)`, in float32."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        rows = _rows(context, builder, array, values[0], values[1], values[2], values[4])
        sums = (_raised(builder, rows[1], values[3]), _raised(builder, rows[2], values[5]))
        builder.store(_larger(builder, *sums), rows[0], align=4)

    index, number = types.int64, types.float32
    return types.void(array, index, index, number, index, number), generate


@intrinsic
def weighed_row(typing: Any, array: Any, weights: Any, one: Any, other: Any) -> Any:
    """`sum(weights * maximum(one, other))`, in float32."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        rows = [builder.load(row, align=4) for row in _rows(context, builder, array, *values)]
        terms = builder.fmul(rows[0], _larger(builder, *rows[1:]))
        while half := terms.type.count // 2:
            halves = (_picked(builder, terms, [*range(at, at + half)]) for at in (0, half))
            terms = builder.fadd(*halves)
        return builder.extract_element(terms, _WHOLE(0))

    return types.float32(array, *[types.int64] * 3), generate


@intrinsic
def merge_rows(
    typing: Any, array: Any, target: Any, one: Any, other: Any, bit: Any, lane: Any, least: Any
) -> Any:
    """`target = maximum(one | 1, other | bit)`, in int16, with number `lane` at least `least`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        rows = _rows(context, builder, array, *values[:4])
        bits, lanes, leasts = (_spread(builder, each) for each in values[4:])
        first = builder.or_(builder.load(rows[1], align=2), ir.Constant(bits.type, [1] * WIDTH))
        second = builder.or_(builder.load(rows[2], align=2), bits)
        is_lane = builder.icmp_signed("==", lanes, ir.Constant(bits.type, list(range(WIDTH))))
        raised = builder.select(is_lane, leasts, ir.Constant(bits.type, None))
        builder.store(_larger(builder, _larger(builder, first, raised), second), rows[0], align=2)

    return types.void(array, *[types.int64] * 3, *[types.int16] * 3), generate
