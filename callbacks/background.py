"""Slow work runs in low-priority processes, so that it never holds up a slider."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import cache
from typing import TypeVar

from threadpoolctl import threadpool_limits
from werkzeug.exceptions import ServiceUnavailable

PROCESSES = 2
# Beyond this many waiting requests the browser is told to try again, which leaves the rest of the
# server's threads for sliders.
MOST_WAITING = 20

Request = TypeVar("Request")
Reply = TypeVar("Reply")

_places = threading.BoundedSemaphore(MOST_WAITING)
_pool_lock = threading.Lock()


def _start_process() -> None:
    if sys.platform != "win32":
        os.nice(19)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server to handle
    threadpool_limits(1)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A worker that is killed cannot end its helpers, so they watch it."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)


@cache
def _pool() -> ProcessPoolExecutor:
    context = multiprocessing.get_context("spawn")  # forking a threaded server is not safe
    return ProcessPoolExecutor(PROCESSES, context, initializer=_start_process)


def in_background(function: Callable[[Request], Reply], request: Request) -> Reply:
    """Wait for `function(request)` to run in another process."""
    if not _places.acquire(blocking=False):
        raise ServiceUnavailable("The server is busy. Try again in a moment.", retry_after=1)
    try:
        with _pool_lock:
            future = _pool().submit(function, request)
        return future.result()
    except BrokenProcessPool:
        _pool.cache_clear()
        raise ServiceUnavailable("A background process ended. Try again.") from None
    finally:
        _places.release()
