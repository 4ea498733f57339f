"""Eight Booleans of an array as the bits of a number, and back. LLVM does not find these instructions by itself."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

BYTE_BITS = 8

_BOOLEANS = ir.VectorType(ir.IntType(8), BYTE_BITS)
_FLAGS = ir.VectorType(ir.IntType(1), BYTE_BITS)
_BYTE = ir.IntType(BYTE_BITS)
_CONTIGUOUS = types.boolean[::1]


@intrinsic  # type: ignore[untyped-decorator]
def read_eight(typing_context: object, array: object, first: object) -> Any:
    """`read_eight(array, first)` has `array[first + i]` as its bit i."""

    def write_code(context: Any, builder: Any, signature: object, values: list[Any]) -> Any:
        booleans = builder.load(_address(context, builder, *values), align=1)
        flags = builder.icmp_unsigned("!=", booleans, _BOOLEANS(None))
        return builder.zext(builder.bitcast(flags, _BYTE), ir.IntType(64))

    return types.int64(_CONTIGUOUS, types.int64), write_code


@intrinsic  # type: ignore[untyped-decorator]
def write_eight(typing_context: object, array: object, first: object, bits: object) -> Any:
    """`write_eight(array, first, bits)` puts bit i into `array[first + i]`."""

    def write_code(context: Any, builder: Any, signature: object, values: list[Any]) -> Any:
        array, first, bits = values
        flags = builder.bitcast(builder.trunc(bits, _BYTE), _FLAGS)
        builder.store(builder.zext(flags, _BOOLEANS), _address(context, builder, array, first), align=1)
        return context.get_dummy_value()

    return types.none(_CONTIGUOUS, types.int64, types.int64), write_code


def _address(context: Any, builder: Any, array: Any, first: Any) -> Any:
    data = context.make_array(_CONTIGUOUS)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [first]), _BOOLEANS.as_pointer())
