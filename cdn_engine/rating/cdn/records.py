"""Named fields over rows of a float table, for compiled code.

A record is a bare pointer into the table: it costs no copy and no reference count, and it lets
tables differ in width without a second compilation.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import cgutils
from numba.extending import intrinsic

from ..games import Floats

R = TypeVar("R")


def fields(layout: type) -> list[str]:
    """The columns of a layout, which is a class of annotated floats."""
    return list(layout.__annotations__)


def record_reader(layout: type[R]) -> Callable[[Floats, int, int], R]:
    """A function for kernels: the record that starts at `table[row, column]`."""
    record = numba.from_dtype(np.dtype([(name, float) for name in fields(layout)], align=True))

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = signature.args[0]
        table = context.make_array(kind)(context, builder, arguments[0])
        start = cgutils.get_item_pointer(context, builder, kind, table, arguments[1:])
        return builder.bitcast(start, context.get_value_type(record))

    def read(typing_context: Any, table: Any, row: Any, column: Any) -> Any:
        return record(table, numba.intp, numba.intp), generate

    return cast(Callable[[Floats, int, int], R], intrinsic(read))
