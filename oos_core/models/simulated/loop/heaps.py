"""Rings and heaps.

Indices are made unsigned throughout, as Numba tests a signed one for being negative at every use.
"""

import numpy as np

from oos_core.arrays import Floats, Ints
from oos_core.models.simulated.loop.compiling import compiled
from oos_core.models.simulated.loop.layout import NEVER


@compiled
def slot(ring: Floats | Ints, position: int) -> np.uint64:
    return np.uint64(position & (ring.size - 1))


@compiled
def push(heap: Floats, size: int, at: float, tags: Ints | None, tag: int) -> None:
    """Add to a heap of `size` moments. Any `tags` are kept beside their moments."""
    hole = np.uint64(size)
    while hole > 0:
        parent = (hole - np.uint64(1)) >> np.uint64(1)
        if heap[parent] <= at:
            break
        heap[hole] = heap[parent]
        if tags is not None:
            tags[hole] = tags[parent]
        hole = parent
    heap[hole] = at
    if tags is not None:
        tags[hole] = tag


@compiled
def pop(heap: Floats, size: int, tags: Ints | None) -> None:
    """Drop the earliest moment, to leave `size`."""
    if size == 0:  # always, with one servicer and one spare a trip
        heap[0] = NEVER
        return
    at = heap[np.uint64(size)]
    hole, child = 0, 1
    while child < size:
        child += heap[np.uint64(child + 1)] < heap[np.uint64(child)]
        if heap[np.uint64(child)] >= at:
            break
        heap[np.uint64(hole)] = heap[np.uint64(child)]
        if tags is not None:
            tags[np.uint64(hole)] = tags[np.uint64(child)]
        hole, child = child, 2 * child + 1
    heap[np.uint64(hole)] = at
    if tags is not None:
        tags[np.uint64(hole)] = tags[np.uint64(size)]
    heap[np.uint64(size)] = NEVER
