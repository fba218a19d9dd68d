"""Percentiles and the tail of the wait, from the event loop's counts."""

import numpy as np

from oos_core.arrays import Floats, Ints
from oos_core.models.simulated.loop.layout import BIN_TOPS_HOURS

MAX_POINTS = 150


class WaitDistribution:
    """Undelayed single trips at their exact values, and the others at the tops of their bins."""

    def __init__(self, wait_counts: Ints, undelayed_hours: Floats) -> None:
        hours = np.concatenate([BIN_TOPS_HOURS, undelayed_hours])
        order = np.argsort(hours)
        self._hours = hours[order]
        self._up_to = np.cumsum(wait_counts[order])
        self._failures = int(self._up_to[-1])

    def percentile_hours(self, percent: float) -> float:
        """Exact if it is an undelayed single trip, and otherwise at most 0.4% too high."""
        return float(self._hours[np.searchsorted(100 * self._up_to, percent * self._failures)])

    def exceedance(self) -> tuple[tuple[float, float], ...]:
        """P(wait > x) at 0 and at tops of bins, where the counts give it exactly."""
        hours = np.append(0, BIN_TOPS_HOURS)
        up_to = np.append(0, self._up_to)[np.searchsorted(self._hours, hours, side="right")]
        chances = 1 - up_to[up_to < self._failures] / self._failures
        return tuple((float(hours[i]), float(chances[i])) for i in _spread(hours, chances))


def _spread(hours: Floats, chances: Floats) -> Ints:
    """Points evenly spread along the curve, whether hours are drawn on a linear or a log axis."""
    if chances.size <= MAX_POINTS:
        return np.arange(chances.size)
    hours = hours[: chances.size]
    axes = np.array([hours, np.log1p(hours), -np.log(chances), -chances])
    axes -= axes[:, :1]
    length = (axes / np.maximum(axes[:, -1:], 1e-300)).sum(axis=0)
    steps = np.diff(np.floor(length / length[-1] * (MAX_POINTS - 1)))
    # Keep the top of a cliff as well as its foot.
    return np.flatnonzero(np.append(True, steps > 0) | np.append(steps > 1, False))
