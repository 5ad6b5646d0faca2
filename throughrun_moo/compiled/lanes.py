"""Several numbers that compiled code treats as one, in the processor's vector registers.

The kernel follows the passengers of `WIDTH` destinations at once, one in each *lane*. Plain loops
over destinations would say the same, but numba checks their arrays for overlap at every leg, and
keeps nothing in registers from one leg to the next.

Each function is first written in numpy, which defines it and runs under `NUMBA_DISABLE_JIT`.
Compiled code gets the LLVM instructions further down, and also `+`, `-`, `*`, `/`, `<` and `<=`.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types

from throughrun_moo.domain.types import Bools, Floats

WIDTH = 8
Lanes = Floats
"""`WIDTH` numbers. Where one is an operand, a plain number counts for every lane."""


def spread(value: float) -> Lanes:
    """The same number in every lane."""
    return np.full(WIDTH, value)


def load(table: Floats, row: int) -> Lanes:
    """One row of a contiguous table of `WIDTH` columns. Nothing checks that it has that row."""
    return np.array(table[row])


def store(table: Floats, row: int, values: Lanes | float) -> None:
    """The reverse of `load`."""
    table[row] = values


def where(condition: Bools, if_true: Lanes | float, if_false: Lanes | float) -> Lanes:
    """A choice in each lane."""
    return np.where(condition, if_true, if_false)


def least(one: Lanes, other: Lanes | float) -> Lanes:
    """The lower of two in each lane."""
    return np.where(one < other, one, other)


def total(values: Lanes) -> float:
    """The sum over the lanes, in their order."""
    return float(np.cumsum(values)[-1])


class _Vector(types.Type):
    """numba's name for an LLVM vector."""

    def __init__(self, name: str, bits: int) -> None:
        super().__init__(name)
        self.bits = bits


_LANES = _Vector(f"lanes{WIDTH}", 64)
_MASK = _Vector(f"mask{WIDTH}", 1)
_DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
_INDEX = ir.IntType(32)
_TABLE = types.float64[:, ::1]
_Emitter = Callable[..., Any]


@extending.register_model(_Vector)
class _VectorModel(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Vector) -> None:
        element = ir.DoubleType() if kind.bits > 1 else ir.IntType(1)
        super().__init__(manager, kind, ir.VectorType(element, WIDTH))  # type: ignore[no-untyped-call]


def _define(function: Any, result: Any, operands: tuple[Any, ...], emit: _Emitter) -> None:
    """Let compiled code call a function.

    Args:
        function: The name under which it is called.
        result: numba's type of what it gives.
        operands: numba's type of each argument.
        emit: Takes LLVM's builder and the arguments, and writes the instructions.
    """
    is_operator = getattr(operator, function.__name__, None) is function

    def result_of(*given: Any) -> Any:
        if len(given) != len(operands) or (is_operator and _LANES not in given):
            return None
        return result if all(map(_fits, given, operands)) else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        arguments = zip(values, signature.args, operands, strict=True)
        emitted = emit(builder, *(_operand(context, builder, *one) for one in arguments))
        return context.get_dummy_value() if result == types.none else emitted

    typers: dict[int, Any] = {
        1: lambda a: result_of(a),
        2: lambda a, b: result_of(a, b),
        3: lambda a, b, c: result_of(a, b, c),
    }  # numba needs the arguments by name
    extending.type_callable(function)(lambda _: typers[len(operands)])
    patterns = [(_Vector, _Vector), (_Vector, types.Number), (types.Number, _Vector)]
    for pattern in patterns if is_operator else [(types.Any,) * len(operands)]:
        extending.lower_builtin(function, *pattern)(lower)  # type: ignore[no-untyped-call]


def _fits(given: Any, wanted: Any) -> bool:
    if wanted == _LANES and isinstance(given, types.Number):
        return True
    return isinstance(given, types.Integer) if wanted == types.intp else bool(given == wanted)


def _operand(context: Any, builder: Any, value: Any, given: Any, wanted: Any) -> Any:
    """A table as the address of its first row, and a plain number in every lane."""
    if wanted == _TABLE:
        data = context.make_array(given)(context, builder, value).data
        return builder.bitcast(data, _DOUBLES.as_pointer())
    if wanted == _LANES and given != _LANES:
        number = context.cast(builder, value, given, types.float64)
        first = builder.insert_element(_DOUBLES(None), number, _INDEX(0))
        return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, WIDTH)(None))
    return context.cast(builder, value, given, wanted)


def _emit_load(builder: Any, table: Any, row: Any) -> Any:
    return builder.load(builder.gep(table, [row]), align=8)


def _emit_store(builder: Any, table: Any, row: Any, values: Any) -> None:
    builder.store(values, builder.gep(table, [row]), align=8)


def _emit_least(builder: Any, one: Any, other: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", one, other), one, other)


def _emit_total(builder: Any, values: Any) -> Any:
    running = builder.extract_element(values, _INDEX(0))
    for lane in range(1, WIDTH):
        running = builder.fadd(running, builder.extract_element(values, _INDEX(lane)))
    return running


def _comparison(sign: str) -> _Emitter:
    return lambda builder, one, other: builder.fcmp_ordered(sign, one, other)


_PAIR = (_LANES, _LANES)
_define(spread, _LANES, (_LANES,), lambda _, values: values)
_define(load, _LANES, (_TABLE, types.intp), _emit_load)
_define(store, types.none, (_TABLE, types.intp, _LANES), _emit_store)
_define(where, _LANES, (_MASK, *_PAIR), ir.IRBuilder.select)
_define(least, _LANES, _PAIR, _emit_least)
_define(total, types.float64, (_LANES,), _emit_total)
_define(operator.add, _LANES, _PAIR, ir.IRBuilder.fadd)
_define(operator.sub, _LANES, _PAIR, ir.IRBuilder.fsub)
_define(operator.mul, _LANES, _PAIR, ir.IRBuilder.fmul)
_define(operator.truediv, _LANES, _PAIR, ir.IRBuilder.fdiv)
_define(operator.lt, _MASK, _PAIR, _comparison("<"))
_define(operator.le, _MASK, _PAIR, _comparison("<="))
