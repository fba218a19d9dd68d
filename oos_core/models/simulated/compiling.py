"""Compiling with Numba, whether or not there is anywhere to keep the result."""

import functools
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from numba import njit, types
from numba.extending import intrinsic

P = ParamSpec("P")
R = TypeVar("R")

_INNER = {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def compiled(function: Callable[P, R]) -> Callable[P, R]:
    """A function for other compiled functions to call.

    Python cannot call it: the wrappers for that would take most of the time spent compiling.
    """
    return njit(function, forceinline=True, **_INNER)


def seldom_called(function: Callable[P, R]) -> Callable[P, R]:
    """The same, but not copied into its callers."""
    return njit(function, **_INNER)


@intrinsic
def pointer_to(_typing: Any, address: Any) -> Any:
    """In compiled code, an integer address as the pointer that `numba.carray` takes."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], context.get_value_type(signature.return_type))

    return types.voidptr(address), generate


def entry_point(function: Callable[P, R]) -> Callable[P, R]:
    """A function for Python to call, compiled on first use and run without the GIL.

    Numba keeps the machine code beside the source or in the user's own cache folder. Loading it
    runs it, so a shared temporary folder is no substitute: without either, compile in memory.
    """
    options = {"error_model": "numpy", "nogil": True, "no_cfunc_wrapper": True}
    in_memory = njit(function, **options)
    try:
        chosen = njit(function, cache=True, **options)
    except RuntimeError:
        return in_memory

    @functools.wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> R:
        nonlocal chosen
        try:
            return chosen(*args, **kwargs)
        except BufferError:  # The function's own, which has left its arrays half written.
            raise
        except Exception:  # A full disk or a damaged cache. Any other fault will come again.
            chosen = in_memory
            return chosen(*args, **kwargs)

    return call
