"""Many root-finds at once.

SciPy's elementwise solver spends more on each step than the model does, and the sliders feel it.
"""

from collections.abc import Callable

import numpy as np

from oos_core.arrays import Floats, Ints
from oos_core.errors import Refusal

_TOLERANCE = 1e-12


def find_roots(function: Callable[[Floats, Ints], Floats], low: Floats, high: Floats) -> Floats:
    """Where each of a batch of falling functions crosses zero, or `high` if it has not by then.

    `function(x, rows)` evaluates the unfinished rows; its last call for a row is at that row's
    root. The method is the secant from `high`, with bisection when a step leaves the bracket or
    fails to shrink.
    """
    roots, rows = high.copy(), np.arange(high.size)
    x, value = high, function(high, rows)
    slope = np.full(high.size, -1.0)  # makes the first step a fixed-point pass
    last_step = older_step = np.full(high.size, np.inf)
    for _ in range(200):
        low, high = np.where(value > 0, x, low), np.where(value > 0, high, x)
        step = -value / slope
        going = (np.abs(step) > _TOLERANCE) & (high - low > _TOLERANCE)
        if not going.any():
            return roots
        trial = x + step
        trusted = (low < trial) & (trial < high) & (np.abs(step) < older_step / 2)
        trial = np.where(trusted, trial, (low + high) / 2)
        step, older_step = (trial - x)[going], last_step[going]
        rows, x, low, high, before = (a[going] for a in (rows, trial, low, high, value))
        roots[rows] = x
        value = function(x, rows)
        slope, last_step = np.minimum((value - before) / step, -1e-9), np.abs(step)
    raise Refusal("The published model did not converge for these inputs; use the refined model.")
