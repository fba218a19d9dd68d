"""The refined model for several types of module. Equations T1–T8 are in docs/module-types.md."""

from functools import cached_property

import numpy as np

from oos_core.arrays import Floats, Ints
from oos_core.models.protocol import Performance, StockLists, TypePoint
from oos_core.models.refined.types import limits
from oos_core.models.refined.types.frontier import Steps, efficient_lists, unbeaten
from oos_core.models.refined.types.waits import Equations
from oos_core.system import MAX_CAPACITY, System
from oos_core.words import HOURS_PER_YEAR

# A curve of up to so many spares is solved at every one, and a longer one at as many.
_MOST_SOLVED = 400
# Stockouts that add less than this share to the wait are not worth a search.
_SLIGHT = 1e-4
_MOST_POLISHES = 12
# The lists that are solved to check a choice hold at most about so many stock levels.
_MOST_ENTRIES = 6_000
_TAIL = np.linspace(0, 1, 40) ** 2
_ROUNDING = 1 + 1e-13


class TypedEquations(StockLists):
    """Chooses lists by what each spare saves, and judges them by `Equations`."""

    def __init__(self, system: System) -> None:
        assert system.types
        super().__init__(system.types)
        self.equations = Equations(system, system.types)
        self.no_stockout_hours = self.equations.no_stockout_hours
        self._weights = system.types.weights
        self._handed: tuple[Ints, Performance] | None = None  # the last `efficient` lists

    def best(self, capacities: Ints) -> Ints:
        return _lists(self._order, capacities, self._weights.size)

    def performance(self, stock: Ints) -> Performance:
        if self._handed and stock is self._handed[0]:
            return self._handed[1]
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
        for row, way in enumerate((-1, 1)):
            ordered = way * np.maximum.accumulate(way * along[row])
            ends = (np.interp(capacities + half, solved, ordered) for half in (-way / 2, way / 2))
            held = np.where(apart, values[row].clip(*ends), ordered[at])
            values[row] = np.where(fixed, values[row], held)
        return Performance(*values)

    def capacity_for(self, fill_rate: float) -> int:
        solved, along = self._curve
        return int(np.ceil(np.interp(fill_rate, np.maximum.accumulate(along[1]), solved)))

    def efficient(self, low: float, high: float) -> Ints:
        stock, totals, values = self._front
        first, last = totals.searchsorted(np.array([low, high]) * _ROUNDING, "right")
        if low < high:
            self._handed = stock[first - 1 : last], Performance(*values[:, first - 1 : last])
            return self._handed[0]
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
        rows = self._ranked(saved, spares)
        count = self._worthwhile(saved[rows] * spares[rows])
        if not 0 < count <= _MOST_SOLVED:
            return saved, spares
        # What a spare truly saves depends on the other types, as they stand when its turn comes.
        for _ in range(min(max(_MOST_ENTRIES // (count * self._weights.size), 1), 4)):
            turns = rows[:count]
            lists = np.zeros((turns.size + 1, self._weights.size), dtype=np.int64)
            lists[np.arange(turns.size) + 1, lattice.kinds[turns]] = spares[turns]
            hours, _, demand = self.performance(lists.cumsum(axis=0))[:3]
            # By the demand, these are modules down, which add up over types where waits do not.
            truly = -np.diff(hours) * demand[1:] / demand[-1] / (saved * spares + 1e-300)[turns]
            truly = truly.clip(0.05, 20)
            factors = np.full(saved.size, np.sort(truly[-5:])[truly[-5:].size // 2])
            factors[turns] = truly
            saved = lattice.never_rising(saved * factors)
            if np.array_equal((rows := self._ranked(saved, spares))[:count], turns):
                break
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
        solved = np.unique(np.append(dense, knee + (last - knee) * _TAIL).round().astype(np.int64))
        along = np.array(np.broadcast_arrays(*self.performance(self.best(solved))))
        return solved, along

    @cached_property
    def _front(self) -> tuple[Ints, Floats, Floats]:
        """The efficient lists, their totals, and the fields of `Performance` in rows."""
        (solved, along), steps = self._curve, self._steps
        count, room = (
            max(self._worthwhile(steps.saved_hours), 1),
            _MOST_ENTRIES // self._weights.size,
        )
        steps = Steps._make(each[:count] for each in steps)
        least_hours, knee = self._least_hours(steps.saved_hours), int(steps.spares.sum())
        found = efficient_lists(steps, self._weights, least_hours, room)
        beyond = np.arange(knee, self._order.size)[: room // 4]
        found = np.vstack([found, self.best(beyond)])
        stock = np.vstack([self.best(solved), found])
        values = np.hstack([along, np.broadcast_arrays(*self.performance(found))])
        totals = stock @ self._weights
        kept = unbeaten(totals, values[0] - self.no_stockout_hours, least_hours)
        return stock[kept], np.maximum.accumulate(totals[kept]), values[:, kept]

    def _polished(self, stock: Ints, total: float) -> Ints:
        """After any gain from spares of one type in place of another's, or of none."""
        lattice, weights = self.equations.shortages.lattice, self._weights
        saved, ones = self._savings[0][:, None], np.eye(weights.size, dtype=np.int64)
        more, fewer = np.nonzero(1 - ones)
        for _ in range(_MOST_POLISHES):
            # Make room for one more, or give one up; then spend what is left.
            slack = total - stock @ weights
            given = np.maximum(np.ceil((weights[more] - slack) / weights[fewer]), 0)
            given = np.append(given, given + 1).clip(0, MAX_CAPACITY + 1).astype(np.int64)
            to, of = np.tile(more, 2), np.tile(fewer, 2)
            taken = (slack + given * weights[of]) // weights[to]
            taken = np.minimum(taken, MAX_CAPACITY - stock.sum() + given).astype(np.int64)
            gains, losses = (lattice.at(saved, each)[:, 0] for each in (stock, (stock - 1).clip(0)))
            moves = np.flatnonzero((given <= stock[of]) & (taken > 0) & (gains[to] > 0))
            hopes = gains[to] * np.sqrt(taken.clip(0)) - losses[of] * given
            moves = moves[np.argsort(-hopes[moves], kind="stable")[: _MOST_ENTRIES // stock.size]]
            changes = ones[to[moves]] * taken[moves, None] - ones[of[moves]] * given[moves, None]
            tried = np.vstack([stock, stock + changes])
            hours = self.performance(tried).wait_hours
            if hours.min() >= hours[0] * (1 - 1e-6):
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
