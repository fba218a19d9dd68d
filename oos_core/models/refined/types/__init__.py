"""The refined model for several types of module. Equations T1–T8 are in docs/module-types.md."""

from functools import cached_property

import numpy as np

from oos_core.arrays import Floats, Ints
from oos_core.models.protocol import Performance, StockLists, TypePoint
from oos_core.models.refined.types import limits
from oos_core.models.refined.types.frontier import Steps, efficient_lists, improving
from oos_core.models.refined.types.waits import Equations
from oos_core.system import MAX_CAPACITY, System
from oos_core.words import HOURS_PER_YEAR

# A curve of up to so many spares is solved at every one, and a longer one at as many.
_MOST_SOLVED = 400
# Stockouts that add less than this share to the wait are not worth a search.
_SLIGHT = 1e-4
_MOST_SWAPS = 150
_ROUNDING = 1 + 1e-13


class TypedEquations(StockLists):
    """Chooses lists by what each spare saves, and judges them by `Equations`."""

    def __init__(self, system: System) -> None:
        assert system.types
        super().__init__(system.types)
        self.equations = Equations(system, system.types)
        self.no_stockout_hours = self.equations.no_stockout_hours
        self._weights = system.types.weights

    def best(self, capacities: Ints) -> Ints:
        return _lists(self._order, capacities, self._weights.size)

    def performance(self, stock: Ints) -> Performance:
        return self.equations.performance(stock)

    def by_type(self, stock: Ints) -> tuple[TypePoint, ...]:
        hours, _, missed, demand = (each[0] for each in self.equations.waits(stock[None])[:4])
        shares = hours * demand / max(hours @ demand, 1e-300)
        rows = zip(self.types.names, stock, hours, missed, shares, demand, strict=True)
        return tuple(
            TypePoint(
                name=name,
                stock=int(spares),
                wait_hours=float(wait),
                fill_rate=float(1 - miss),
                wait_share=float(share),
                failures_per_year=float(rate * HOURS_PER_YEAR),
            )
            for name, spares, wait, miss, share, rate in rows
        )

    def declines(self, stock: Ints) -> list[str]:
        return limits.declines(self.equations, stock)

    def evaluate(self, capacities: Ints) -> Performance:
        """Along the curve, which is held in order where one more spare would make matters worse."""
        solved, along = self._curve
        at = solved.searchsorted(capacities, "right") - 1
        own = self.types.stock
        fixed = capacities == (-1 if own is None else own.sum())
        values = along[:, at]
        if (apart := fixed | (solved[at] != capacities)).any():
            values[:, apart] = np.broadcast_arrays(*self.performance(self.at(capacities[apart])))
            after = np.minimum(at + 1, solved.size - 1)
            for row, (low, high) in enumerate(((after, at), (at, after))):
                held = values[row].clip(along[row, low], along[row, high])
                values[row] = np.where(fixed, values[row], held)
        return Performance(*values)

    def capacity_for(self, fill_rate: float) -> int:
        solved, along = self._curve
        return int(np.ceil(np.interp(fill_rate, along[1], solved)))

    def efficient(self, low: float, high: float) -> Ints:
        if self.types.allocate == "count":
            first, last = (int(min(total * _ROUNDING, MAX_CAPACITY)) for total in (low, high))
            return self.best(np.unique(np.linspace(first, last, _MOST_SOLVED).round().astype(int)))
        stock, totals = self._front
        first, last = totals.searchsorted(np.array([low, high]) * _ROUNDING, "right")
        if low < high:
            return stock[first - 1 : last]
        return self._polished(stock[first - 1], low * _ROUNDING)[None]

    @cached_property
    def _savings(self) -> tuple[Floats, Ints]:
        """The hours saved by going up from each row of the lattice, and the spares it takes."""
        lattice = self.equations.shortages.lattice
        hours, units = self.equations.alone_hours(), lattice.units[lattice.kinds]
        spares = np.rint((lattice.levels + 1) * units) - np.rint(lattice.levels * units)
        spares = (spares * (lattice.room > 0)).astype(np.int64)
        saved = np.maximum(hours - lattice.above(hours), 0) / units
        saved = lattice.never_rising(saved)
        # What a spare truly saves depends on the other types, as they stand when its turn comes.
        rows = self._ranked(saved, spares)
        worthwhile = rows[: self._worthwhile(saved[rows] * spares[rows])]
        if 0 < worthwhile.size <= _MOST_SOLVED and not lattice.coarse:
            lists = _lists(lattice.kinds[rows], np.arange(worthwhile.size + 1), self._weights.size)
            truly = -np.diff(self.performance(lists).wait_hours) / saved[worthwhile]
            truly = truly.clip(0.2, 5)
            saved[rows[worthwhile.size :]] *= np.median(truly[-5:])
            saved[worthwhile] *= truly
            saved = lattice.never_rising(saved)
        return saved, spares

    def _ranked(self, saved: Floats, spares: Ints) -> Ints:
        """The lattice's rows, from the most saved for a spare's weight to the least."""
        kinds = self.equations.shortages.lattice.kinds
        rows = np.argsort(-saved / self._weights[kinds], kind="stable")
        rows = rows[spares[rows] > 0]
        return rows[: spares[rows].cumsum().searchsorted(MAX_CAPACITY) + 1]

    def _worthwhile(self, saved_hours: Floats) -> int:
        to_come = saved_hours[::-1].cumsum()
        return int(np.count_nonzero(to_come > _SLIGHT * self._least_hours(saved_hours)))

    def _least_hours(self, saved_hours: Floats) -> float:
        """What to measure a saving against, even with instant service."""
        return max(self.no_stockout_hours, _SLIGHT * float(saved_hours.sum()), 1e-100)

    @cached_property
    def _steps(self) -> Steps:
        saved, spares = self._savings
        rows = self._ranked(saved, spares)
        kinds = self.equations.shortages.lattice.kinds[rows]
        taken = np.diff(np.minimum(spares[rows].cumsum(), MAX_CAPACITY), prepend=0)
        return Steps(kinds, taken, saved[rows] * taken)

    @cached_property
    def _order(self) -> Ints:
        """The type of each spare in turn."""
        return np.repeat(self._steps.kinds, self._steps.spares)

    @cached_property
    def _curve(self) -> tuple[Ints, Floats]:
        """Rising capacities, and the fields of `Performance` in rows."""
        steps, last = self._steps, self._order.size
        knee = int(steps.spares[: self._worthwhile(steps.saved_hours)].sum())
        dense = np.linspace(0, knee, min(knee + 1, _MOST_SOLVED))
        solved = np.unique(np.append(dense, np.linspace(knee, last, 12)).round().astype(np.int64))
        along = np.array(np.broadcast_arrays(*self.performance(self.best(solved))))
        along[0], along[1] = np.minimum.accumulate(along[0]), np.maximum.accumulate(along[1])
        return solved, along

    @cached_property
    def _front(self) -> tuple[Ints, Floats]:
        """Every efficient list, and its total."""
        solved, along = self._curve
        count = max(self._worthwhile(self._steps.saved_hours), 1)
        steps = Steps._make(each[:count] for each in self._steps)
        found = efficient_lists(steps, self._weights, self._least_hours(steps.saved_hours))
        beyond = np.arange(solved[-12:][0], solved[-1])[:_MOST_SOLVED:1]
        stock = np.vstack([self.best(solved), found, self.best(beyond)])
        hours = self.performance(stock[solved.size :]).wait_hours
        hours, totals = np.append(along[0], hours), stock @ self._weights
        order = np.lexsort((hours, totals.astype(np.float32)))
        kept = order[improving(hours[order])]
        return stock[kept], np.maximum.accumulate(totals[kept])

    def _polished(self, stock: Ints, total: float) -> Ints:
        """After any gain from one more spare, or from one in place of another."""
        lattice, weights = self.equations.shortages.lattice, np.append(self._weights, 0)
        saved, kinds = self._savings[0][:, None], np.eye(weights.size, stock.size, dtype=np.int64)
        for _ in range(8):
            gains = np.append(lattice.at(saved, stock)[:, 0], 0)
            losses = np.append(lattice.at(saved, np.maximum(stock - 1, 0))[:, 0], 0)
            allowed = weights[:, None] - weights <= total - stock @ self._weights
            allowed &= np.append(stock > 0, stock.sum() < MAX_CAPACITY) & (gains > 0)[:, None]
            more, fewer = np.nonzero(allowed)
            likely = np.argsort(losses[fewer] - gains[more], kind="stable")[:_MOST_SWAPS]
            tried = np.vstack([stock, stock + kinds[more[likely]] - kinds[fewer[likely]]])
            hours = self.performance(tried).wait_hours
            if hours.min() >= hours[0] * (1 - 1e-9):
                break
            stock = tried[hours.argmin()]
        return stock


def _lists(order: Ints, capacities: Ints, kinds: int) -> Ints:
    """The first so many spares of `order`. Past its end nothing runs out, and types take turns."""
    ends, which = np.unique(np.minimum(capacities, order.size), return_inverse=True)
    spans = np.repeat(np.arange(ends.size), np.diff(ends, prepend=0))
    added = np.bincount(spans * kinds + order[: spans.size], minlength=ends.size * kinds)
    spare = np.maximum(capacities - order.size, 0)[:, None]
    lists: Ints = added.reshape(-1, kinds).cumsum(axis=0)[which]
    return lists + (spare + np.arange(kinds)[::-1]) // kinds
