"""The stock lists that are best for their mass or cost, where each type's wait is its own."""

from typing import NamedTuple

import numpy as np

from oos_core.arrays import Floats, Ints

# A longer front is thinned: the whole one to steps of this share of the wait, and its parts less.
_MOST_KEPT = 120
_STEP, _PART_STEP = 0.005, 0.003
_MOST_SORTED = 1_500
_MOST_DOUBTFUL, _MOST_SETS = 40, 500
_MOST_BEHIND = 0.15  # as a share of the wait
ROUNDING = 1 + 1e-13  # so that equal totals tie, in whatever order they were summed


class Steps(NamedTuple):
    """Additions to the stock, from the most hours saved for their weight to the least."""

    kinds: Ints
    spares: Ints
    saved_hours: Floats


class _Front(NamedTuple):
    totals: Floats  # rising
    hours: Floats
    stock: Ints
    path: Floats  # its types' total after each spare of the steps


def efficient_lists(steps: Steps, weights: Floats, floor_hours: float, room: int) -> Ints:
    """Fronts are joined two at a time, as in Kettelle's algorithm.

    The types' waits are not quite their own, so runners-up fill any `room` that the front leaves.
    """
    turns = steps.kinds.repeat(steps.spares)
    saved_hours = (steps.saved_hours / steps.spares).repeat(steps.spares)
    start_hours = float(saved_hours.sum()) + 1e-300

    def front(kinds: Ints) -> _Front:
        if kinds.size == 1:
            own = turns == kinds[0]
            hours = np.append(saved_hours[own][::-1].cumsum()[::-1], 0)
            stock, path = np.arange(hours.size), np.append(0, own.cumsum()) * weights[kinds[0]]
            return _Front(stock * weights[kinds[0]], hours, stock[:, None], path)
        first, second = front(kinds[: kinds.size // 2]), front(kinds[kinds.size // 2 :])
        one, other = _partners(first, second, float(weights[kinds].max()), room)
        totals = first.totals[one] + second.totals[other]
        hours = first.hours[one] + second.hours[other]
        share = max((first.hours[0] + second.hours[0]) / start_hours, 1e-9)
        step = _STEP if kinds.size == weights.size else _PART_STEP / share
        kept = unbeaten(totals, hours, floor_hours * share, step)
        if kept.size < (places := room * kinds.size**2 // weights.size**2):
            best_hours = hours[kept][totals[kept].searchsorted(totals, "right") - 1]
            behind = (hours - best_hours) / (best_hours + floor_hours)
            behind[kept] = -np.inf
            kept = np.argpartition(behind, min(places, behind.size - 1))[:places]
            kept = kept[behind[kept] < _MOST_BEHIND]
            kept = kept[totals[kept].argsort()]
        stock = np.hstack([first.stock[one[kept]], second.stock[other[kept]]])
        return _Front(totals[kept], hours[kept], stock, first.path + second.path)

    order = np.argsort(weights, kind="stable")
    return front(order).stock[:, order.argsort()]


def filled(steps: Steps, weights: Floats, total: float) -> Ints:
    """The list within one total: a knapsack, of the spares that are nearest to being worth it."""
    turns = steps.kinds.repeat(steps.spares)
    hours = (steps.saved_hours / steps.spares).repeat(steps.spares)[weights[turns] <= total]
    turns = turns[weights[turns] <= total]
    sizes = weights[turns]
    taken = int(sizes.cumsum().searchsorted(total, "right"))
    held = np.arange(turns.size) < taken
    if taken < turns.size:
        price, slack = hours[taken] / sizes[taken], total - sizes[:taken].sum()
        doubtful = np.argsort(np.abs(hours - price * sizes), kind="stable")[:_MOST_DOUBTFUL]
        # Each row is a set of them to take or give up: its weight, its saving, and its bits.
        changes = np.zeros((1, 3))
        for bit, at in enumerate(doubtful):
            way = -1 if held[at] else 1
            change = np.array([way * sizes[at], way * hours[at], 2**bit])
            changes = np.vstack([changes, changes + change])
            changes = changes[changes[:, 0].argsort(kind="stable")]
            changes = changes[improving(-changes[:, 1])]
            behind = price * changes[:, 0] - changes[:, 1]
            behind[0] = -np.inf  # the lightest always fits
            most = min(price * slack, np.sort(behind)[:_MOST_SETS][-1])
            changes = changes[behind <= most]  # any further behind cannot gain, or hardly
        bits = int(changes[changes[:, 0] <= slack][-1, 2])
        held[doubtful] ^= (bits >> np.arange(doubtful.size) & 1).astype(bool)
    return np.bincount(turns[held], minlength=weights.size)


def _partners(first: _Front, second: _Front, reach: float, room: int) -> tuple[Ints, Ints]:
    """The pairs worth trying: those within about a spare of how the steps share a total out."""
    count, others = first.totals.size, second.totals.size
    if count * others <= max(room**2 // 50, _MOST_SORTED):
        return np.divmod(np.arange(count * others), others)
    last = first.path.size - 1
    least = second.path[np.maximum(first.path.searchsorted(first.totals - reach) - 1, 0)]
    most = second.path[np.minimum(first.path.searchsorted(first.totals + reach, "right"), last)]
    low = np.maximum(second.totals.searchsorted(least - reach / 2) - 1, 0)
    high = np.minimum(second.totals.searchsorted(most + reach / 2) + 1, others)
    sizes = high - low
    one = np.repeat(np.arange(count), sizes)
    return one, np.arange(one.size) - (sizes.cumsum() - high)[one]


def unbeaten(totals: Floats, hours: Floats, floor_hours: float, step: float) -> Ints:
    """Those with a shorter wait than any lighter one. Of many, the lightest in each `step`."""
    tried = np.arange(totals.size)
    if totals.size > _MOST_SORTED:
        bands = (np.log1p(hours / floor_hours) * (4 / step)).astype(np.int64)
        lightest = np.full(bands.max() + 1, np.inf)
        np.minimum.at(lightest, bands, totals)
        tried = np.flatnonzero(totals <= np.minimum.accumulate(lightest)[bands])
    tried = tried[totals[tried].argsort(kind="stable")]
    kept = tried[improving(hours[tried])]
    weighed = totals[kept]
    kept = np.concatenate([kept[:-1][weighed[1:] > weighed[:-1] * ROUNDING], kept[-1:]])
    if kept.size <= _MOST_KEPT:
        return kept
    return kept[improving(np.ceil(np.log1p(hours[kept] / floor_hours) / step))]


def improving(values: Floats) -> Ints:
    """Where they are lower than all before."""
    lower = np.ones(values.size, dtype=bool)
    lower[1:] = values[1:] < np.minimum.accumulate(values)[:-1]
    return lower.nonzero()[0]
