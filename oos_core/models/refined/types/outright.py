"""Every small stock list, as with few types one spare changes what the others are worth."""

from bisect import bisect_left
from itertools import pairwise

import numpy as np

from oos_core.arrays import Floats, Ints
from oos_core.models.refined.types.frontier import ROUNDING

_MARGIN = 3  # spares of each type, beyond the most that the ranking finds worth holding


def every_list(ranked: Ints, weights: Floats, room: int) -> tuple[Ints, Ints]:
    """The lists no heavier than one of `ranked`, as far as there is `room`, and `ranked` so far."""

    def within(last: int) -> Ints | None:
        stock, total = ranked[:1, :0], ranked[last] @ weights * ROUNDING
        for kind, most in enumerate(ranked[-1] + _MARGIN):
            fits = (total - stock @ weights[:kind]).clip(0) // weights[kind]
            sizes = np.minimum(fits, most).astype(np.int64) + 1
            if sizes.sum() > room:
                return None
            spares = np.arange(sizes.sum()) - (sizes.cumsum() - sizes).repeat(sizes)
            stock = np.column_stack([stock.repeat(sizes, axis=0), spares])
        return stock

    count = bisect_left(range(len(ranked)), True, key=lambda last: within(last) is None)
    stock = within(count - 1)
    assert stock is not None
    return stock[(stock @ weights).argsort(kind="stable")], ranked[:count]


def best_path(stock: Ints, hours: Floats, ranked: Ints, weights: Floats) -> Ints:
    """A list of 0, 1, 2, … spares, each heavier than the last and about the best for its total.

    `stock` is in order of total. Of paths that are as good, this is the nearest to `ranked`.
    """
    totals, capacities = stock @ weights, stock.sum(axis=1)
    least = np.minimum.accumulate(hours)[totals.searchsorted(totals * ROUNDING, "right") - 1]
    behind = (hours - least) / (least + 1e-9)
    apart = np.abs(stock - ranked[np.minimum(capacities, len(ranked) - 1)]).sum(axis=1)
    costs = behind**2 + 1e-8 * apart
    rows = [np.flatnonzero(capacities == capacity) for capacity in range(len(ranked))]
    for before, these in pairwise(rows):
        lighter = totals[before].searchsorted(totals[these])
        costs[these] += np.minimum.accumulate(np.append(np.inf, costs[before]))[lighter]
    path, total = [], np.inf
    for these in reversed(rows):
        path.append(these[np.where(totals[these] < total, costs[these], np.inf).argmin()])
        total = totals[path[-1]]
    return stock[path[::-1]]
