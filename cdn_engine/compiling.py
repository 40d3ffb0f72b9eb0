"""The decorators with which kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba.extending import register_jitable

from .kernel_cache import cached

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile a function, releasing the GIL, with IEEE division and no reordering of sums."""
    return _compile(function)


def inlined(function: F) -> F:
    """Compile a small function that LLVM must inline into its callers."""
    return _compile(function, forceinline=True)


def borrowing_kernel(function: F) -> F:
    """A kernel that allocates nothing, so that neither it nor its steps count references."""
    return _compile(function, _nrt=False)


def step(function: F) -> F:
    """A part of a kernel, inlined and given its options. With no entry from Python and no cache of
    its own, it compiles faster than `inlined`. From Python it is the plain function."""
    return cast(F, register_jitable(forceinline=True, no_cfunc_wrapper=True)(function))


def routine(function: F) -> F:
    """A part of a kernel that is too large, or is called from too many places, to be inlined."""
    return cast(F, register_jitable(no_cfunc_wrapper=True)(function))


def spliced(function: F) -> F:
    """A step that numba itself inlines: a tuple of records would be copied if it were returned."""
    return cast(F, register_jitable(inline="always", no_cfunc_wrapper=True)(function))


def _compile(function: F, **options: Any) -> F:
    return cast(F, cached(function, nogil=True, error_model="numpy", **options))
