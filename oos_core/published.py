"""The model of Ho et al.: the queue and the depot, coupled through the demand rate λ."""

import numpy as np

from oos_core.arrays import Floats, Ints
from oos_core.inventory import Depot
from oos_core.queueing import time_in_system
from oos_core.roots import find_roots
from oos_core.system import Performance, System


class PublishedModel:
    """Section III of the paper, solved to convergence at each capacity."""

    def __init__(self, system: System) -> None:
        self._system = system
        self._depot = Depot(system)

    def one_pass(self, capacities: Ints, demand_per_hour: Floats) -> Performance:
        """Once round the loop of Fig. 5: λ → stockout delay → wait and a new λ."""
        system = self._system
        shortage = self._depot.shortage(capacities, demand_per_hour)
        # β/λ in Eq. 12. The cap acts only where Φ < 0, and lets the solver pass through there.
        weight = 1 / np.maximum(demand_per_hour * system.interval_hours, shortage.chance)

        def transform_gap(count: int) -> Floats:  # Eqs. 15 and 16
            trip = system.service_gap(count)
            return trip + weight[:, None] * self._depot.delay_gap(shortage, count) * (1 - trip)

        mean_service = system.mean_service_hours + weight * shortage.mean_hours  # Eq. 14
        hours = time_in_system(system.modules, system.mtbf_hours, mean_service, transform_gap)
        return Performance(
            wait_hours=hours - system.trips.mean_inbound_hours,
            fill_rate=shortage.fill_rate,
            demand_per_hour=system.modules / (system.mtbf_hours + hours),
        )

    def evaluate(self, capacities: Ints) -> Performance:
        """The loop's fixed point at each capacity; NaN where Eq. 8 gives a negative fill rate."""
        system = self._system
        latest = np.empty((3, capacities.size))

        def excess(log_demand: Floats, rows: Ints) -> Floats:
            latest[:, rows] = result = self.one_pass(capacities[rows], np.exp(log_demand))
            return np.log(result.demand_per_hour) - log_demand

        # Stockouts only lower λ, and Φ is negative for λL > C. No delay outlasts L + T₁ on
        # average, so λ is at least what that delay on every trip would leave.
        highest = np.minimum(
            system.no_stockout_demand_per_hour, (capacities + 1) / max(system.lead_hours, 1e-100)
        )
        slowest_service = system.mean_service_hours + system.lead_hours + system.interval_hours
        lowest = 0.5 / (system.mtbf_hours / system.modules + slowest_service)
        find_roots(excess, np.full(capacities.size, np.log(lowest)), np.log(highest))

        wait, fill, demand = latest
        # With L = 0 and C = 0 the fill rate is zero, give or take rounding.
        missing = np.where(fill < -1e-12, np.nan, 0)
        return Performance(
            np.maximum(wait, system.no_stockout_wait_hours) + missing,
            np.maximum(fill, 0) + missing,
            demand + missing,
        )
