"""Whole-register operations for the kernels of gridcert.jit, written as LLVM vector instructions.

They work on flat, contiguous arrays of any unsigned or floating type, and LLVM splits them into whatever
registers the processor has. Left to itself, numba vectorises neither saturating sums nor transposes.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

TILE_BYTES = 512
LANE_BYTES = 128

_I32 = ir.IntType(32)


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    return builder.gep(context.make_array(array_type)(context, builder, array).data, [index])


def _vector_type(context: Any, array_type: Any, size: int) -> Any:
    return ir.VectorType(context.get_data_type(array_type.dtype), size * 8 // array_type.dtype.bitwidth)


def _load(builder: Any, address: Any, vector: Any) -> Any:
    return builder.load(builder.bitcast(address, vector.as_pointer()), align=1)


def _store(builder: Any, value: Any, address: Any) -> None:
    builder.store(value, builder.bitcast(address, value.type.as_pointer()), align=1)


def _shuffle(builder: Any, first: Any, second: Any, picks: list[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(_I32, len(picks)), picks))


def _splat(builder: Any, scalar: Any, vector: Any) -> Any:
    one = builder.insert_element(ir.Constant(vector, ir.Undefined), scalar, _I32(0))
    return _shuffle(builder, one, one, [0] * vector.count)


def _call(builder: Any, name: str, first: Any, second: Any) -> Any:
    vector = first.type
    signature = ir.FunctionType(vector, [vector, vector])
    full_name = f"llvm.{name}.v{vector.count}i{vector.element.width}"
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, full_name), [first, second])


def _gate(size: int, minimum: bool) -> Any:
    """target[slot] = the minimum or sum of source[slots[w]] over the wires w from `begin` to `end` (> begin).

    Slots are `size` bytes. A minimum adds each wire's weight, saturating. A sum of integers is modulo
    `weights[0]`, which must be below half of the type's range.
    """

    @intrinsic
    def gate(
        _: Any, target: Any, slot: Any, source: Any, slots: Any, weights: Any, begin: Any, end: Any
    ) -> Any:
        def emit(context: Any, builder: Any, _: Any, arguments: Any) -> None:
            vector = _vector_type(context, source, size)
            index = arguments[5].type
            integers = isinstance(source.dtype, types.Integer)

            def weight(wire: Any) -> Any:
                return _splat(
                    builder, builder.load(_address(context, builder, weights, arguments[4], wire)), vector
                )

            def term(wire: Any) -> Any:
                number = builder.sext(
                    builder.load(_address(context, builder, slots, arguments[3], wire)), index
                )
                start = builder.mul(number, index(vector.count))
                value = _load(builder, _address(context, builder, source, arguments[2], start), vector)
                return _call(builder, "uadd.sat", value, weight(wire)) if minimum and integers else value

            total = cgutils.alloca_once_value(builder, term(arguments[5]))
            wires = cgutils.for_range_slice(
                builder, builder.add(arguments[5], index(1)), arguments[6], index(1)
            )
            with wires as (wire, _):
                so_far, value = builder.load(total), term(wire)
                if not integers:
                    value = builder.fadd(so_far, value)
                elif minimum:
                    value = _call(builder, "umin", so_far, value)
                else:
                    value = builder.add(so_far, value)
                    value = _call(builder, "umin", value, builder.sub(value, weight(index(0))))
                builder.store(value, total)
            start = builder.mul(arguments[1], index(vector.count))
            _store(builder, builder.load(total), _address(context, builder, target, arguments[0], start))

        return types.void(target, types.int64, source, slots, weights, types.int64, types.int64), emit

    return gate


tile_minimum, tile_sum = _gate(TILE_BYTES, minimum=True), _gate(TILE_BYTES, minimum=False)
lane_minimum, lane_sum = _gate(LANE_BYTES, minimum=True), _gate(LANE_BYTES, minimum=False)


@intrinsic
def copy(_: Any, target: Any, to: Any, source: Any, start: Any, count: Any) -> Any:
    """target[to : to + count] = source[start : start + count]; a whole tile goes without a call."""

    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> None:
        vector = _vector_type(context, source, TILE_BYTES)
        into = _address(context, builder, target, arguments[0], arguments[1])
        out_of = _address(context, builder, source, arguments[2], arguments[3])
        whole = builder.icmp_signed("==", arguments[4], arguments[4].type(vector.count))
        with builder.if_else(whole) as (tile, part):
            with tile:
                _store(builder, _load(builder, out_of, vector), into)
            with part:
                cgutils.raw_memcpy(builder, into, out_of, arguments[4], source.dtype.bitwidth // 8)

    return types.void(target, types.int64, source, types.int64, types.int64), emit


@intrinsic
def prefetch(_: Any, array: Any, start: Any) -> Any:
    """Asks for a tile's cache lines. An address past the array is harmless."""

    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> None:
        first = builder.bitcast(_address(context, builder, array, *arguments), cgutils.voidptr_t)
        signature = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, _I32, _I32, _I32])
        function = cgutils.get_or_insert_function(builder.module, signature, "llvm.prefetch.p0")
        for offset in range(0, TILE_BYTES, 64):
            builder.call(function, [builder.gep(first, [_I32(offset)]), _I32(0), _I32(2), _I32(1)])

    return types.void(array, types.int64), emit


def square_side(itemsize: int) -> int:
    return 16 if itemsize == 1 else 8


@intrinsic
def transpose_square(
    _: Any, target: Any, to: Any, to_stride: Any, source: Any, start: Any, stride: Any
) -> Any:
    """Transposes a square of `square_side` entries a side, by interleaving rows."""

    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> None:
        side = square_side(source.dtype.bitwidth // 8)
        vector, half = ir.VectorType(context.get_data_type(source.dtype), side), side // 2

        def row(array_type: Any, array: Any, first: Any, step: Any, number: int) -> Any:
            return _address(
                context, builder, array_type, array, builder.add(first, builder.mul(step, step.type(number)))
            )

        rows = [_load(builder, row(source, *arguments[3:], number), vector) for number in range(side)]  # type: ignore[call-arg]
        for _ in range(half.bit_length()):
            rows = [
                _shuffle(
                    builder,
                    rows[upper],
                    rows[upper + half],
                    [base + i // 2 + i % 2 * side for i in range(side)],
                )
                for upper in range(half)
                for base in (0, half)
            ]
        for number, value in enumerate(rows):
            _store(builder, value, row(target, *arguments[:3], number))  # type: ignore[call-arg]

    return types.void(target, types.int64, types.int64, source, types.int64, types.int64), emit
