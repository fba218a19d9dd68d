"""The refined model for several types of module."""

import numpy as np
from scipy.stats import poisson

from oos_core.arrays import Floats, Ints
from oos_core.models.protocol import Performance, StockLists, TypePoint
from oos_core.models.queueing import no_stockouts
from oos_core.system import System
from oos_core.words import HOURS_PER_YEAR


class TypedEquations(StockLists):
    """Independent Poisson pipelines."""

    def __init__(self, system: System) -> None:
        assert system.types
        super().__init__(system.types)
        self.system = system
        self.no_stockout_hours = no_stockouts(system).wait_hours
        self._rates = self.types.counts / self.types.mtbf_hours
        self._means = self._rates * system.launches.cycle_hours
        gains = poisson.sf(np.arange(400)[:, None], self._means) / self.types.weights
        self._order = np.argsort(-gains, axis=None, kind="stable") % self._rates.size

    def best(self, capacities: Ints) -> Ints:
        kinds = self._rates.size
        return np.array(
            [np.bincount(np.resize(self._order, c), minlength=kinds) for c in capacities]
        ).reshape(-1, kinds)

    def efficient(self, low: float, high: float) -> Ints:
        lists = self.best(np.arange(400))
        totals = lists @ self.types.weights
        return lists[
            np.searchsorted(totals, low, "right") - 1 : np.searchsorted(totals, high, "right")
        ]

    def _each(self, stock: Ints) -> tuple[Floats, Floats]:
        short = self._means * poisson.sf(stock - 1, self._means) - stock * poisson.sf(
            stock, self._means
        )
        return self.no_stockout_hours + short / self._rates, poisson.cdf(stock - 1, self._means)

    def performance(self, stock: Ints) -> Performance:
        wait, fill = (each @ self.types.shares for each in self._each(stock))
        demand = self.system.modules.count / (self.system.modules.mtbf_hours + wait)
        return Performance(
            wait, fill, demand, demand / (1 + demand * self.system.launches.interval_hours)
        )

    def by_type(self, stock: Ints) -> tuple[TypePoint, ...]:
        wait, fill = self._each(stock)
        shares = wait * self._rates / (wait @ self._rates)
        return tuple(
            TypePoint(
                name=n,
                stock=int(s),
                wait_hours=float(w),
                fill_rate=float(f),
                wait_share=float(p),
                failures_per_year=float(r * HOURS_PER_YEAR),
            )
            for n, s, w, f, p, r in zip(
                self.types.names, stock, wait, fill, shares, self._rates, strict=True
            )
        )
