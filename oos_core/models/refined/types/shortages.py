"""How each type runs short, at each level of its own stock: Eqs. T3–T6."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from oos_core.arrays import Floats, Ints
from oos_core.models.refined.resupply.counts import added, at_least, convolved, mean, variance
from oos_core.models.refined.resupply.feedback import cycle_of
from oos_core.models.refined.resupply.orders import Orders, orders_of
from oos_core.models.refined.servicer import narrowing
from oos_core.models.refined.types.floor import Floor
from oos_core.models.refined.types.lattice import Lattice
from oos_core.models.shared_queue import shared_queue
from oos_core.system import MAX_CAPACITY, Launches, Types

_RAREST = 1e-9
_SKETCHED_ORDERS = 2_000
# The time since a delivery is taken in parts, which end at these chances of a longer one.
_AGE_TAILS = np.array([1, 0.7, 0.45, 0.25, 0.12, 0.05, 0.015, 0.003, 0])
AGE_SHARES = -np.diff(_AGE_TAILS)
# The spares not yet ordered are taken in parts too, which end at these shares of the least load.
_GATHERED = np.linspace(0, 1, 10) ** 1.5


class Shortage(NamedTuple):
    """Arrays have a row for each list, and all but the last a column for each type."""

    short: Floats  # the mean share of the type's modules that wait for a spare
    missed: Floats  # its failures that find no spare, as a share of its no-stockout demand
    left_short: Floats  # `short` just after a delivery
    left_out: Floats  # the chance of no stock then
    cycle: Floats  # the time between launches, over that if only the least load called for one


class Shortages:
    """Tables for all types at once. Only a least load makes one type's depend on another's."""

    def __init__(self, launches: Launches, types: Types, floor: Floor) -> None:
        self._counts = types.counts
        demand, self._shares = float(floor.demand_per_hour.sum()), floor.shares
        on_order = demand * launches.cycle_hours / launches.success
        self.sketched = on_order > 2 * MAX_CAPACITY
        scale = on_order / _SKETCHED_ORDERS if self.sketched else 1.0
        launches = replace(launches, least_spares=math.ceil(launches.least_spares / scale))
        self.orders = orders = orders_of(launches, demand / scale)
        self.gathers = launches.least_spares > 1

        since, outstanding = orders.since, orders.outstanding
        ordered = outstanding
        if self.gathers:
            lost = added(np.array([1 - orders.last_lost]), orders.last_lost * orders.load)
            since = np.maximum(convolved(orders.in_gap, lost), 0)
            ordered = np.maximum(convolved(orders.left, since), 0)
        most = int(np.count_nonzero(at_least(outstanding) > _RAREST))
        self.lattice = lattice = Lattice(self._shares, max(most, launches.least_spares), scale)
        left, fresh, whole = lattice.thinned(orders.left, since, ordered).T

        felt = _felt_demand(launches, orders, demand / scale) * scale
        spread = self._shares * variance(orders.left) * scale**2
        spread += (1 - self._shares) * mean(orders.left) * scale
        power = felt * lattice.units / np.maximum(spread, 1e-300) * (spread > 0)
        table = self._slowed(left, fresh, power, launches.lead_hours / launches.cycle_hours)
        table *= self._evened(whole, _steadiness(types, floor, launches.cycle_hours))
        table[lattice.room == 0] = 0
        self.alone = np.column_stack([lattice.never_rising(column) for column in table.T])
        if self.gathers:
            self._gather(launches.least_spares, ordered, outstanding)
        self.ages = self._by_age(scale)

    def of(self, stock: Ints) -> Shortage:
        short, missed, left_short, left_out = np.moveaxis(self.lattice.at(self.alone, stock), -1, 0)
        if not self.gathers:
            return Shortage(short, missed, left_short, left_out, np.ones(len(stock)))
        # Eq. T6
        parts = self.lattice.at(self._gathered, stock).reshape(*stock.shape, 3, -1)
        weights = self._part_shares * parts[:, :, 2].prod(axis=1)
        cycle = weights.sum(axis=1)
        weights /= cycle[:, None]
        short, missed = ((parts[:, :, at] @ weights[..., None])[..., 0] for at in (0, 1))
        return Shortage(short, missed, left_short, left_out, cycle)

    def _slowed(self, left: Floats, since: Floats, power: Floats, lead_share: float) -> Floats:
        """Eqs. T3 and T4, as columns in the order of `Shortage`."""
        lattice = self.lattice
        kinds, levels, units = lattice.kinds, lattice.levels, lattice.units
        kept = (1 - 1 / self._counts) ** units  # the share still working after each step of demand
        runs_out = lattice.from_here(since)
        short = (1 - kept[kinds]) * lattice.from_here(lattice.above(runs_out), kept[kinds])

        # What follows from each level that a delivery leaves, from the most stock upward.
        most_stock = int(lattice.sizes.max())
        width = int(levels[left > _RAREST / 1_000].max(initial=0)) + 1
        waiting = np.minimum(np.arange(1, width + 1) * (units / self._counts)[:, None], 1)
        from_empty = short[lattice.starts, None]
        shorts = lattice.by_kind(short, most_stock)[:, ::-1]
        shorts = np.hstack([shorts, waiting + (1 - waiting) * from_empty])
        outs = np.hstack([lattice.by_kind(runs_out, most_stock)[:, ::-1], np.ones_like(waiting)])
        waiting = np.hstack([np.zeros((units.size, most_stock)), waiting])

        felt = shorts * (1 - from_empty * (1 - outs) * lead_share)
        log_ratios = power[:, None] * np.log(np.maximum(1 - felt, 1e-30)) - 1_000 * (waiting == 1)
        log_tilts = log_ratios.cumsum(axis=1) - log_ratios
        log_left, taken = np.log(lattice.by_kind(left, width) + 1e-300), np.arange(width)

        def means(rows: slice) -> Floats:
            at = (kinds[rows] * shorts.shape[1] + most_stock - 1 - levels[rows])[:, None] + taken
            logs = log_left[kinds[rows]] + log_tilts.take(at)
            chances = np.exp(np.maximum(logs - logs.max(axis=1, keepdims=True), -200))
            chances /= chances.sum(axis=1, keepdims=True)
            values = (*(v.take(at) for v in (shorts, outs, waiting)), taken >= levels[rows, None])
            return np.array([np.vecdot(chances, each) for each in values])

        short, out, left_short, left_out = np.hstack([means(rows) for rows in lattice.parts(width)])
        # A coarse level's chance of no stock is that of half a level lower.
        out += (lattice.above(out) - out) * (1 - 1 / units[kinds]) / 2 * (levels > 0)
        return np.column_stack([short, np.maximum(out - short, 0), left_short, left_out])

    def _evened(self, chances: Floats, steadiness: Floats) -> Floats:
        """Eq. T5: the factors by which a demand steadier than Poisson's lowers those columns."""
        lattice = self.lattice
        out = lattice.from_here(chances) + 1e-100
        backorders = lattice.from_here(lattice.above(out)) + 1e-100
        weights = (steadiness / lattice.units)[lattice.kinds] * lattice.levels
        shorter = np.exp(-np.minimum(weights * chances / backorders, 50))
        rarer = np.exp(np.clip(weights * (chances - np.roll(chances, 1)) / out, -50, 0))
        return np.column_stack([shorter, rarer, shorter, rarer])

    def _gather(self, least: int, ordered: Floats, outstanding: Floats) -> None:
        """The spares not yet ordered come off the stock, and never number more than it."""
        lattice, unordered = self.lattice, self.orders.stops[:least] + 1e-12
        unordered /= unordered.sum()
        edges = np.unique(np.append(np.ceil(least * _GATHERED), 1)).astype(np.int64)
        self._part_shares = np.add.reduceat(unordered, edges[:-1])
        parts = [np.append(np.zeros(low), unordered[low:high]) for low, high in pairwise(edges)]
        chances = lattice.thinned(*parts) / self._part_shares
        within = np.minimum(lattice.up_to(chances), 1) + 1e-100

        width = int(lattice.levels[chances.max(axis=1) > _RAREST].max()) + 1
        taken, by_kind = np.arange(width), lattice.by_kind(chances, width)
        every, means = np.arange(lattice.kinds.size), np.empty((lattice.kinds.size, 2, len(parts)))
        for rows in lattice.parts(width):
            lower = self.alone[np.maximum(every[rows, None] - taken, 0), :2]
            lower *= (taken <= lattice.levels[rows, None])[..., None]
            means[rows] = lower.transpose(0, 2, 1) @ by_kind[lattice.kinds[rows]]
        if self.orders.last_lost:  # few have gathered while a lost load is still out
            apart = np.maximum(convolved(ordered, unordered), 0)
            out = lattice.from_here(lattice.thinned(outstanding, apart)) + 1e-100
            backorders = lattice.from_here(lattice.above(out)) + 1e-100
            for at, each in enumerate((backorders, out)):
                means[:, at] *= np.minimum(each[:, :1] / each[:, 1:], 1)
        means[lattice.room == 0] = 0
        self._gathered = np.hstack([means[:, 0] / within, means[:, 1] / within, within])
        # With no other type to call for a launch.
        own = means @ self._part_shares / (within @ self._part_shares)[:, None]
        self.alone[:, :2] = np.column_stack([lattice.never_rising(column) for column in own.T])

    def _by_age(self, scale: float) -> Floats:
        """How the chance of no stock, and the backorders since a delivery, grow with its age.

        Each is over its own mean, in a column for each of `AGE_SHARES`. Last is their mean product.
        """
        lattice, since = self.lattice, self.orders.since
        counts = np.arange(since.size)
        sums = np.interp(_AGE_TAILS, at_least(since)[::-1], at_least(since * counts)[::-1], left=0)
        expected = mean(since) + 1e-100
        # The count's scatter, less what is only Poisson's.
        shrink = math.sqrt(max(1 - expected / (variance(since) + 1e-100), 0))
        ages = expected + shrink * (-np.diff(sums) / AGE_SHARES - expected)
        failures = scale * (mean(self.orders.left) + np.append(0, np.maximum(ages, 0)))
        means = np.outer(self._shares / lattice.units, failures)[lattice.kinds] + 1e-100
        levels = lattice.levels[:, None]
        chances = np.exp(np.maximum(levels * np.log(means) - means - gammaln(levels + 1), -200))
        out = lattice.from_here(chances)
        backorders = lattice.from_here(lattice.above(out))
        growth = np.maximum(backorders[:, 1:] - backorders[:, :1], 0) + 1e-100
        out, growth = (each / (each @ AGE_SHARES)[:, None] for each in (out[:, 1:], growth))
        return np.column_stack([out, growth, out * growth @ AGE_SHARES])


def _felt_demand(launches: Launches, orders: Orders, demand: float) -> float:
    """Λ in Eq. L11: what a delivery leaves of the demand that earlier stockouts slowed."""
    if launches.least_spares > 1 or not launches.schedule.steady_share:
        return mean(orders.left)
    # Backorders mount from one date to the next, so a third of the time remains on average.
    cycle = cycle_of(launches, orders, demand, 0, 2 / 3 * mean(orders.since))
    return max(demand * (cycle.felt_hours - launches.lead_hours) + mean(orders.left), 0)


def _steadiness(types: Types, floor: Floor, hours: float) -> Floats:
    """ε in Eq. T5: a type's own time down, and its share of what the queue adds by Eq. S7."""
    # Time down evens out only a demand that is counted over longer than it.
    within = np.minimum(floor.trip_hours + floor.queueing_hours, hours)
    pooled, down = floor.pooled, within * (1 - within / (2 * hours)) / floor.cycle_hours
    demand, fewer = shared_queue(pooled).demand_per_hour[:2]
    response = min((demand - fewer) * pooled.modules.mtbf_hours, 1)
    kept = 1 / (1 + demand * hours * narrowing(pooled, demand, response, hours))
    shared = max(1 - math.sqrt(kept) - float(floor.shares @ down), 0)
    return down + floor.shares * shared
