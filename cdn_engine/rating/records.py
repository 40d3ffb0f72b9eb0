"""Named fields over rows of a float table, for compiled code.

A record is a bare pointer into the table: it costs no copy and no reference count, and it lets
tables differ in width without a second compilation.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from ..compiling import step
from .games import Floats

R = TypeVar("R")


def fields(layout: type) -> list[str]:
    """The columns of a layout, which is a class of annotated floats."""
    return list(layout.__annotations__)


def record_reader(layout: type[R]) -> Callable[[Floats, int, int], R]:
    """A function for kernels: the record that starts at `table[row, column]`."""
    record = numba.from_dtype(np.dtype([(name, float) for name in fields(layout)], align=True))

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        start = _address(context, builder, signature, arguments)
        return builder.bitcast(start, context.get_value_type(record))

    def read(typing_context: Any, table: Any, row: Any, column: Any) -> Any:
        return record(table, numba.intp, numba.intp), generate

    return cast(Callable[[Floats, int, int], R], intrinsic(read))


@intrinsic  # type: ignore[untyped-decorator]
def prefetch(typing_context: Any, table: Any, row: Any, column: Any) -> Any:
    """For kernels: start to bring `table[row, column]` into the processor's cache."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = builder.bitcast(
            _address(context, builder, signature, arguments), cgutils.voidptr_t
        )
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        hint = builder.module.declare_intrinsic("llvm.prefetch", [cgutils.voidptr_t], kind)
        builder.call(hint, [address, *map(cgutils.int32_t, (0, 3, 1))])  # read, keep, data

    return numba.void(table, numba.intp, numba.intp), generate


@intrinsic  # type: ignore[untyped-decorator]
def bare(typing_context: Any, column: Any) -> Any:
    """For kernels: a contiguous column as a pointer. It has no length, and so no index into it is
    checked for counting from the end. Flags become 0 and 1."""
    pointer = numba.types.CPointer(numba.uint8 if column.dtype == numba.boolean else column.dtype)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.make_array(column)(context, builder, arguments[0]).data

    return pointer(column), generate


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    kind = signature.args[0]
    table = context.make_array(kind)(context, builder, arguments[0])
    return cgutils.get_item_pointer(context, builder, kind, table, arguments[1:])


@step
def find_slot(table: Floats, row: int, first: int, width: int, key: int) -> int:
    """A row may end in slots, each starting with a key. The column of this key's, or the last."""
    slot = first
    while table[row, slot] != key and slot + width < table.shape[1]:
        slot += width
    return slot


@step
def bring_forward(table: Floats, row: int, first: int, width: int, key: int) -> None:
    """Make this key's slot the first. A new one is blank, and pushes out the least recent."""
    if table[row, first] == key:
        return
    slot = find_slot(table, row, first, width, key)
    known = table[row, slot] == key
    for field in range(width):
        kept = table[row, slot + field] if known else 0.0
        for column in range(slot + field, first + field, -width):
            table[row, column] = table[row, column - width]
        table[row, first + field] = kept
    table[row, first] = key
