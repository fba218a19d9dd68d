"""Names for the array types, and the shape in which a batch of systems is held."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


def column(values: Iterable[float]) -> Floats:
    """A row for each value, to broadcast across columns of capacities."""
    return np.fromiter(values, float)[:, None]
