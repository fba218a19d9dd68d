"""Compiling with Numba, whether or not there is anywhere to keep the result."""

import functools
from collections.abc import Callable
from typing import ParamSpec, TypeVar

from numba import njit

P = ParamSpec("P")
R = TypeVar("R")


def compiled(function: Callable[P, R]) -> Callable[P, R]:
    """A function for other compiled functions to call.

    It may not allocate. That spares it from counting references to its arrays at every event,
    which would make the loop five times slower.
    """
    return njit(function, error_model="numpy", forceinline=True, _nrt=False)


def entry_point(function: Callable[P, R]) -> Callable[P, R]:
    """A function for Python to call, compiled on first use and run without the GIL.

    Numba keeps the machine code beside the source or in the user's own cache folder. Loading it
    runs it, so a shared temporary folder is no substitute: without either, compile in memory.
    """
    in_memory = njit(function, error_model="numpy", nogil=True)
    try:
        chosen = njit(function, error_model="numpy", nogil=True, cache=True)
    except RuntimeError:
        return in_memory

    @functools.wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> R:
        nonlocal chosen
        try:
            return chosen(*args, **kwargs)
        except Exception:  # A full disk or a damaged cache. Any other fault will come again.
            chosen = in_memory
            return chosen(*args, **kwargs)

    return call
