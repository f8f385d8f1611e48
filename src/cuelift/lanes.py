"""Short vectors for kernels: a few neighbouring values of a row, worked on at once.

The compiler vectorises only long loops, and most of ours span one ball. Lanes have `+ - * / >>`, and `>`, which gives
ones and zeros. Both sides are lanes of one type, or one is a number, which takes the other's type. Integers wrap.
`/` rounds down for unsigned integers and is refused for signed ones. `>>` keeps the sign, and is refused for floats.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.core.errors import TypingError

Lanes = Any
_TO_READ_DATA_SOON = 0, 3, 1  # the arguments of llvm.prefetch
LANE_NUMBERS = np.arange(16, dtype=np.uint8)[None]  # to load, and to mask lanes by their places
_Typed = tuple[Any, Callable[..., Any]] | None  # a signature, and what writes its code
_INDEX = ir.IntType(32)


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any, count: int) -> None:
        self.dtype, self.count = dtype, count
        super().__init__(f"Lanes({dtype} x {count})")


@extending.register_model(_LanesType)
class _LanesModel(extending.models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: _LanesType) -> None:
        super().__init__(manager, lanes, ir.VectorType(manager.lookup(lanes.dtype).get_value_type(), lanes.count))


def _intrinsic(function: Callable[..., _Typed]) -> Callable[..., Any]:
    compiled: Callable[..., Any] = extending.intrinsic(prefer_literal=True)(function)
    return compiled


def _shuffled(builder: Any, one: Any, other: Any, places: list[int]) -> Any:
    return builder.shuffle_vector(one, other, ir.Constant(ir.VectorType(_INDEX, len(places)), places))


def _as_lanes(context: Any, builder: Any, value: Any, kind: Any, lanes: _LanesType) -> Any:
    if kind == lanes:
        return value
    empty = ir.Constant(context.get_value_type(lanes), None)
    first = builder.insert_element(empty, context.cast(builder, value, kind, lanes.dtype), _INDEX(0))
    return _shuffled(builder, first, empty, [0] * lanes.count)


def _exchange(context: Any, builder: Any, signature: Any, values: Any, buffer: Any, *, writes: bool) -> None:
    """Copy between the buffer and the row, as far as the row goes."""
    kind, count = signature.args[0], buffer.type.pointee.count
    array = context.make_array(kind)(context, builder, values[0])
    row, column = (context.cast(builder, values[at], signature.args[at], types.intp) for at in (1, 2))
    place = cgutils.get_item_pointer(context, builder, kind, array, [row, column])
    room = builder.sub(builder.extract_value(array.shape, 1), column)
    whole, size = builder.bitcast(place, buffer.type), kind.dtype.bitwidth // 8
    with builder.if_else(builder.icmp_signed(">=", room, room.type(count)), likely=True) as (fits, overhangs):
        with fits:
            source, target = (buffer, whole) if writes else (whole, buffer)
            builder.store(builder.load(source, align=size), target, align=size)
        with overhangs, builder.if_then(builder.icmp_signed(">", room, room.type(0))):
            # Through a second buffer, so that the first can live in a register.
            spare = cgutils.alloca_once_value(builder, builder.load(buffer))
            cgutils.raw_memcpy(builder, *((whole, spare) if writes else (spare, whole)), room, size)
            builder.store(builder.load(spare), buffer)


def _is_image(kind: Any) -> bool:
    return isinstance(kind, types.Array) and kind.ndim == 2 and kind.layout == "C"


@_intrinsic
def load(_: Any, image: Any, row: Any, column: Any, count: Any) -> _Typed:
    """`count` values, a constant, from a column that is not negative. Those beyond the row's end are 0."""
    if not (_is_image(image) and isinstance(count, types.IntegerLiteral)):
        return None
    lanes = _LanesType(image.dtype, count.literal_value)

    def write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        buffer = cgutils.alloca_once_value(builder, ir.Constant(context.get_value_type(lanes), None))
        _exchange(context, builder, signature, values, buffer, writes=False)
        return builder.load(buffer)

    return lanes(image, row, column, count), write


@_intrinsic
def store(_: Any, image: Any, row: Any, column: Any, lanes: Any) -> _Typed:
    """Values beyond the row's end are dropped."""

    def write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        _exchange(context, builder, signature, values, cgutils.alloca_once_value(builder, values[3]), writes=True)
        return context.get_dummy_value()

    fits = _is_image(image) and image.mutable and image.dtype == lanes.dtype
    return (types.none(image, row, column, lanes), write) if fits else None


@_intrinsic
def prefetch(_: Any, image: Any, row: Any, column: Any) -> _Typed:
    """Have the processor fetch this place into its cache. The place need not exist."""

    def write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        array = context.make_array(image)(context, builder, values[0])
        at = [context.cast(builder, values[axis], signature.args[axis], types.intp) for axis in (1, 2)]
        place = builder.bitcast(cgutils.get_item_pointer(context, builder, image, array, at), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [place.type, *[cgutils.int32_t] * 3])
        fetch = builder.module.declare_intrinsic("llvm.prefetch", [place.type], kind)
        builder.call(fetch, [place, *map(cgutils.int32_t, _TO_READ_DATA_SOON)])
        return context.get_dummy_value()

    return (types.none(image, row, column), write) if _is_image(image) else None


@_intrinsic
def filled(_: Any, value: Any, count: Any) -> _Typed:
    """The value in each of `count` lanes."""
    if not isinstance(count, types.IntegerLiteral):
        return None
    lanes = _LanesType(types.unliteral(value), count.literal_value)
    return lanes(value, count), lambda context, builder, _, values: _as_lanes(context, builder, values[0], value, lanes)


@_intrinsic
def cast(_: Any, lanes: Any, dtype: Any) -> _Typed:
    """To another NumPy type: an integer to either kind, or a float to an integer that holds it."""
    old, new = lanes.dtype, dtype.instance_type
    if isinstance(old, types.Float):
        if isinstance(new, types.Float):
            return None
        instruction = "fptosi" if new.signed else "fptoui"
    elif isinstance(new, types.Float):
        instruction = "sitofp" if old.signed else "uitofp"
    else:
        instruction = "trunc" if new.bitwidth < old.bitwidth else "sext" if old.signed else "zext"

    def write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return getattr(builder, instruction)(values[0], context.get_value_type(signature.return_type))

    return _LanesType(new, lanes.count)(lanes, dtype), write


@_intrinsic
def doubled(_: Any, lanes: Any) -> _Typed:
    """Each value twice."""
    places = [at // 2 for at in range(2 * lanes.count)]
    signature = _LanesType(lanes.dtype, len(places))(lanes)
    return signature, lambda _, builder, __, values: _shuffled(builder, values[0], values[0], places)


def _dealt(lanes: Any, place_of: Callable[[int], int]) -> _Typed:
    """Three lanes from three, as if each three were laid end to end. One long shuffle would be compiled badly."""
    count = lanes.count

    def write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        parts = []
        for start in range(0, 3 * count, count):
            places = [place_of(at) for at in range(start, start + count)]
            early = _shuffled(builder, values[0], values[1], [place % (2 * count) for place in places])
            late = [at if place < 2 * count else place - count for at, place in enumerate(places)]
            parts.append(_shuffled(builder, early, values[2], late))
        return context.make_tuple(builder, signature.return_type, parts)

    return types.UniTuple(lanes, 3)(lanes, lanes, lanes), write


@_intrinsic
def woven(_: Any, blue: Any, green: Any, red: Any) -> _Typed:
    """Three channels to the three runs that hold them pixel by pixel."""
    return _dealt(blue, lambda at: at % 3 * blue.count + at // 3)


@_intrinsic
def unwoven(_: Any, first: Any, second: Any, third: Any) -> _Typed:
    return _dealt(first, lambda at: at % first.count * 3 + at // first.count)


def _exceeds(builder: Any, dtype: Any, one: Any, other: Any) -> Any:
    if isinstance(dtype, types.Float):
        return builder.fcmp_ordered(">", one, other)
    return (builder.icmp_signed if dtype.signed else builder.icmp_unsigned)(">", one, other)


def _combined(builder: Any, dtype: Any, operation: Any, one: Any, other: Any) -> Any:
    is_float = isinstance(dtype, types.Float)
    if operation in (least, most):
        return builder.select(_exceeds(builder, dtype, one, other), *((other, one), (one, other))[operation is most])
    if operation is operator.gt:
        return (builder.uitofp if is_float else builder.zext)(_exceeds(builder, dtype, one, other), one.type)
    return getattr(builder, _INSTRUCTIONS[operation][_kind(dtype)])(one, other)


def _kind(dtype: Any) -> str:
    return "float" if isinstance(dtype, types.Float) else "signed" if dtype.signed else "unsigned"


def least(one: Lanes, other: Lanes) -> Lanes:
    return np.minimum(one, other)


def most(one: Lanes, other: Lanes) -> Lanes:
    return np.maximum(one, other)


def _reduction(operation: Any, lanes: Any) -> _Typed:
    def write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        rest, half = values[0], lanes.count // 2
        while half:
            halves = (_shuffled(builder, rest, rest, [*range(start, start + half)]) for start in (0, half))
            rest, half = _combined(builder, lanes.dtype, operation, *halves), half // 2
        return builder.extract_element(rest, _INDEX(0))

    return (lanes.dtype(lanes), write) if lanes.count.bit_count() == 1 else None


@_intrinsic
def total(_: Any, lanes: Any) -> _Typed:
    return _reduction(operator.add, lanes)


@_intrinsic
def greatest(_: Any, lanes: Any) -> _Typed:
    return _reduction(most, lanes)


def _define(operation: Any) -> None:
    def result(one: Any, other: Any) -> Any:
        lanes, rest = (one, other) if isinstance(one, _LanesType) else (other, one)
        if not (isinstance(lanes, _LanesType) and (rest == lanes or isinstance(rest, types.Number))):
            return None
        if operation in _INSTRUCTIONS and _kind(lanes.dtype) not in _INSTRUCTIONS[operation]:
            raise TypingError(f"{lanes} have no {operation.__name__}; cast them first")
        return lanes

    def write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes = signature.return_type
        both = (_as_lanes(context, builder, *each, lanes) for each in zip(values, signature.args, strict=True))
        return _combined(builder, lanes.dtype, operation, *both)

    extending.type_callable(operation)(lambda _: result)
    for kinds in ((_LanesType, _LanesType), (_LanesType, types.Number), (types.Number, _LanesType)):
        extending.lower_builtin(operation, *kinds)(write)


_INSTRUCTIONS = {
    operator.add: {"unsigned": "add", "signed": "add", "float": "fadd"},
    operator.sub: {"unsigned": "sub", "signed": "sub", "float": "fsub"},
    operator.mul: {"unsigned": "mul", "signed": "mul", "float": "fmul"},
    operator.truediv: {"unsigned": "udiv", "float": "fdiv"},  # sdiv rounds toward zero, unlike Python
    operator.rshift: {"unsigned": "lshr", "signed": "ashr"},
}
for _operation in (*_INSTRUCTIONS, operator.gt, least, most):
    _define(_operation)
