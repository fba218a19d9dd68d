"""Many root-finds at once.

SciPy's elementwise solver spends more on each step than the model does, and the sliders feel it.
"""

from collections.abc import Callable

import numpy as np

from oos_core.arrays import Floats, Ints
from oos_core.errors import Refusal

_TOLERANCE = 1e-11


def find_roots(function: Callable[[Floats, Ints], Floats], low: Floats, high: Floats) -> None:
    """Step a grid of falling functions to where each crosses zero, or to `high` if it has not.

    `function(x, columns)` evaluates the columns that are not finished. Its last call for a column
    is at that column's roots. The method is the secant from `high`, with bisection when a step
    leaves the bracket or fails to shrink.
    """
    columns = np.arange(high.shape[1])
    x, value = high, function(high, columns)
    step = value  # the first is a fixed-point pass
    last_size = older_size = np.full(high.shape, np.inf)
    for _ in range(200):
        low, high = np.where(value > 0, x, low), np.where(value > 0, high, x)
        going = (np.abs(step) > _TOLERANCE) & (high - low > _TOLERANCE)
        if not (unfinished := going.any(axis=0)).any():
            return
        trial = x + step
        trusted = (low < trial) & (trial < high) & (np.abs(step) < older_size / 2)
        trial = np.where(going, np.where(trusted, trial, (low + high) / 2), x)
        state = np.array([trial, trial - x, low, high, value, last_size])[..., unfinished]
        x, moved, low, high, before, older_size = state
        columns = columns[unfinished]
        value = function(x, columns)
        last_size = np.abs(moved)
        step = value * last_size / np.maximum(np.abs(value - before), 1e-300)
    raise Refusal("The published model did not converge for these inputs; use the refined model.")
