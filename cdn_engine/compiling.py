"""The decorators with which kernels are compiled."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import models, register_jitable, register_model

from .compile_log import CompileLog
from .kernel_cache import cached

R = TypeVar("R")
F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", "fastmath": {"contract"}}
_PARTS: list[Any] = []

event.register("numba:compile", CompileLog())


def kernel(function: F) -> F:
    """Compile a function, releasing the GIL, with IEEE division and no reordering of sums. A
    product may be fused with a sum, where the processor can."""
    return _compile(function)


def inlined(function: F) -> F:
    """Compile a small function that LLVM must inline into its callers."""
    return _compile(function, forceinline=True)


def borrowing_kernel(function: F) -> F:
    """A kernel that allocates nothing, so that neither it nor its steps count references."""
    return _compile(function, _nrt=False)


def step(function: F) -> F:
    """A part of a kernel, which is inlined and allocates nothing. With no entry from Python and no
    cache of its own, it compiles faster than `inlined`. From Python it is the plain function."""
    return _part(function, forceinline=True)


def routine(function: F) -> F:
    """A step that is too large, or is called from too many places, to be inlined."""
    return _part(function)


def spliced(function: F) -> F:
    """A step that numba itself inlines: a tuple of records would be copied if it were returned."""
    return cast(F, register_jitable(inline="always", no_cfunc_wrapper=True)(function))


def bound(compiled: Callable[..., R], *arguments: Any) -> Callable[[], R]:
    """Return a kernel's call on these arrays, whose types are then not looked at on each call."""
    entry = cast(Any, compiled).compile(tuple(map(numba.typeof, arguments)))
    return partial(entry, *arguments)


class _PartType(numba.types.Dispatcher):  # type: ignore[misc]
    """Is compiled for the types of its arguments, and not again for each constant among them."""

    def get_call_type(self, context: Any, args: Any, kws: Any) -> Any:
        return super().get_call_type(context, tuple(map(numba.types.unliteral, args)), kws)


register_model(_PartType)(models.OpaqueModel)


def _part(function: F, **options: Any) -> F:
    """`register_jitable` would compile the function again for each set of its callers' options."""
    unwrapped = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    dispatcher = numba.njit(**_OPTIONS, **unwrapped, **options)(function)
    function._numba_type_ = _PartType(dispatcher)  # type: ignore[attr-defined]
    _PARTS.append(dispatcher)  # its type holds it only weakly
    return function


def _compile(function: F, **options: Any) -> F:
    return cast(F, cached(function, nogil=True, **_OPTIONS, **options))
