"""Wait, fill rate and launches at every capacity, under a launch policy."""

import math

import numpy as np

from oos_core.arrays import Floats, Ints
from oos_core.models.homeward import exact_no_stockout_hours
from oos_core.models.protocol import Performance
from oos_core.models.queueing import no_stockouts
from oos_core.models.refined.resupply.stockouts import Stockouts, stockouts_of
from oos_core.system import MAX_CAPACITY, Launches, System

# Schedules that are wholly random or wholly steady.
DERIVED_STEADY_SHARES = (0, 1)


def is_papers_policy(launches: Launches) -> bool:
    """Random chances that are all taken and all deliver, for which Eqs. R1–R10 are used."""
    return launches.schedule.steady_share == 0 and launches.least_spares == 1 and launches.success == 1


class ResupplyEquations:
    """Solves the whole curve at once. Below `least_capacity` it is only a sketch."""

    def __init__(self, system: System) -> None:
        self.system, modules, launches = system, system.modules, system.launches
        self.no_stockout_hours = (
            exact_no_stockout_hours(system)
            if system.servicers.count == 1
            else no_stockouts(system).wait_hours
        )
        self.demand_per_hour = modules.count / (modules.mtbf_hours + self.no_stockout_hours)
        to_launch_hours = launches.interval_hours * (1 - launches.schedule.steady_share / 2)
        again = 1 / launches.success - 1
        # With no depot, every failure waits this long for its spare.
        self._resupply_hours = launches.lead_hours + to_launch_hours + again * launches.cycle_hours
        self.least_capacity = launches.least_spares - 1
        # With more on order, no depot that can be asked for has a fill rate of 80%.
        on_order = self.demand_per_hour * (self._resupply_hours + to_launch_hours / 2)
        self.stockouts: Stockouts | None = (
            stockouts_of(system, self.demand_per_hour) if on_order < MAX_CAPACITY else None
        )

    def evaluate(self, capacities: Ints) -> Performance:
        """Wait, true fill rate, demand and launches at each capacity."""
        modules, launches = self.system.modules, self.system.launches
        extra_hours, missed, flown = (self._solved if self.stockouts else self._sketched)(capacities)
        # No more than C + N spares can be on their way, each for a lead time at every attempt.
        cycle_hours = modules.count * launches.lead_hours / launches.success / (capacities + modules.count)
        least_hours = cycle_hours - modules.mtbf_hours * capacities / (capacities + modules.count)
        wait_hours = np.maximum(self.no_stockout_hours + extra_hours, least_hours)
        demand = modules.count / (modules.mtbf_hours + wait_hours)
        fullest = demand / launches.success / (capacities + modules.count)
        return Performance(wait_hours, 1 - missed, demand, np.clip(flown, fullest, demand / launches.success))

    def rough_capacity(self, fill_rate: float) -> int:
        if not (solved := self.stockouts):
            return MAX_CAPACITY
        wanted = max(1 - fill_rate, 1e-300)
        capacity = np.interp(-math.log(wanted), -np.log(solved.missed), solved.capacities)
        if capacity <= self.least_capacity:
            [missed] = self._solved(np.array([self.least_capacity]))[1]
            capacity = self.least_capacity * missed / wanted
        return min(math.ceil(capacity), MAX_CAPACITY)

    def _solved(self, capacities: Ints) -> tuple[Floats, Floats, Floats]:
        assert self.stockouts
        solved, least = self.stockouts, self.least_capacity
        within = np.maximum(capacities, least)

        def at(values: Floats) -> Floats:
            return np.exp(np.interp(within, solved.capacities, np.log(values + 1e-300)))

        loss = np.minimum(at(solved.loss), 1 - 1e-12)
        extra_hours = self.system.modules.count / self.demand_per_hour * loss / (1 - loss)  # Eq. R1
        missed, flown = at(solved.missed), at(solved.launches_per_hour)
        # A smaller depot launches at C + 1, and so meets about the same stockout more often.
        oftener = np.where(capacities < least, least / np.maximum(capacities, 1e-300), 1)
        most_hours = np.maximum(extra_hours, self._resupply_hours)
        extra_hours = np.minimum(extra_hours * np.minimum(oftener, 1e100), most_hours)
        gathering_hours = np.maximum(least - capacities, 0) / self.demand_per_hour
        flown = 1 / np.maximum(1 / flown - gathering_hours * self.system.launches.success, self.system.launches.interval_hours)
        return extra_hours, np.where(capacities > 0, np.minimum(missed * oftener, 1), 1), flown

    def _sketched(self, capacities: Ints) -> tuple[Floats, Floats, Floats]:
        """As if the orders outstanding were exponential."""
        launches = self.system.launches
        missed = np.exp(-capacities / (self.demand_per_hour * self._resupply_hours))
        gathering_hours = np.minimum(capacities, self.least_capacity) / self.demand_per_hour
        return self._resupply_hours * missed, missed, 1 / (launches.interval_hours + gathering_hours)
