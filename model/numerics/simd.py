"""Four doubles in one register.

State vectors are a few dozen numbers long: too short for the compiler's own vectoriser, whose set-up
then costs more than the loop. These primitives let `rows.py` say it outright. LLVM lowers them to
whatever the processor has. Every row they touch must be contiguous and a multiple of WIDTH long.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

WIDTH = 4
_LLVM_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)


class _SimdVector(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="SimdVector")


_SIMD_VECTOR = _SimdVector()
register_model(_SimdVector)(lambda manager, kind: models.PrimitiveModel(manager, kind, _LLVM_VECTOR))


def _primitive(definition: Callable[..., Any]) -> Callable[..., Any]:
    compiled: Callable[..., Any] = intrinsic(definition)
    return compiled


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.bitcast(builder.gep(data, [arguments[1]]), _LLVM_VECTOR.as_pointer())


@_primitive
def load(_: Any, array: Any, offset: Any) -> Any:
    """The WIDTH numbers from flat position `offset` on."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=8)

    return (_SIMD_VECTOR(array, types.intp), emit) if array.layout == "C" else None


@_primitive
def store(_: Any, array: Any, offset: Any, vector: Any) -> Any:
    """Overwrite the WIDTH numbers of `array` from flat position `offset` on with `vector`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=8)
        return context.get_dummy_value()

    return (types.none(array, types.intp, vector), emit) if array.layout == "C" else None


@_primitive
def splat(_: Any, number: Any) -> Any:
    """A SIMD vector with `number` in every position."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = ir.Constant(_LLVM_VECTOR, None)
        for position in range(WIDTH):
            vector = builder.insert_element(vector, arguments[0], cgutils.int32_t(position))
        return vector

    return _SIMD_VECTOR(types.float64), emit


@_primitive
def multiply_add(_: Any, left: Any, right: Any, addend: Any) -> Any:
    """left * right + addend, position by position; fused where the processor can."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        product = builder.fmul(arguments[0], arguments[1], flags=["contract"])
        return builder.fadd(product, arguments[2], flags=["contract"])

    return _SIMD_VECTOR(left, right, addend), emit


@_primitive
def total(_: Any, vector: Any) -> Any:
    """The sum of a SIMD vector's numbers, in whatever order is quickest."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(ir.DoubleType(), [ir.DoubleType(), _LLVM_VECTOR])
        reduce = cgutils.get_or_insert_function(builder.module, kind, f"llvm.vector.reduce.fadd.v{WIDTH}f64")
        return builder.call(reduce, [ir.Constant(ir.DoubleType(), -0.0), arguments[0]], fastmath=["reassoc"])

    return types.float64(vector), emit
