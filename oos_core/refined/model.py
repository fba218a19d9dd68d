"""Wait and fill rate from the distribution of outstanding orders.

A is the demand over the last lead time, and the level b = A − C is the backorders just after a
delivery; below zero it is the stock. All that follows a delivery depends on b alone, so it is
tabulated once and serves every capacity.
"""

import math

import numpy as np
from scipy.linalg.lapack import dtbtrs

from oos_core.arrays import Floats, Ints
from oos_core.inventory import MAX_CAPACITY
from oos_core.refined.servicer import backlog_hours, queue_by_backorders
from oos_core.system import Performance, System


def _after_exponential(mean_hours: float, rates: Floats, values: Floats) -> Floats:
    """The mean of `values` after climbing at `rates` for an exponential time, from each level.

    Eq. R5, whose matrix has two diagonals.
    """
    steps = rates * mean_hours
    return dtbtrs(np.array([np.append(0, -steps[:-1]), 1 + steps]), values)[0]


class RefinedModel:
    """The backorder rule, with demand that slows while modules wait."""

    def __init__(self, system: System) -> None:
        self._system = system
        lead, interval = system.lead_hours, system.interval_hours
        queue = queue_by_backorders(system)
        pace = queue.demand_per_hour / queue.demand_per_hour[0]
        # Eq. 6 rests a module until the servicer is home, but spares go at the true rate.
        self._demand_per_hour = system.modules / max(
            system.mtbf_hours + system.no_stockout_wait_hours,
            system.modules * system.mean_service_hours,
        )
        rates = self._demand_per_hour * pace

        # Means over a launch gap that starts with the shelf empty and b backorders.
        blocked = queue.blocking_loss * queue.drained
        columns = np.array([pace, blocked, blocked * queue.idle, blocked * queue.demand_per_hour])
        missed, most_loss, loss, weighted_demand = _after_exponential(interval, rates, columns.T).T
        self._stockout_depth = most_loss[0]
        backlog = backlog_hours(system, weighted_demand[0] / most_loss[0])

        # With more stock than this, the chance of running out is lost in rounding.
        gap_demand = self._demand_per_hour * (interval + sum(backlog))
        self._most_stock = min(math.ceil(40 * (1 + gap_demand)), MAX_CAPACITY + 1)
        levels = np.arange(-self._most_stock, system.modules + 1)
        backorders = np.maximum(levels, 0)
        self._runs_out = np.exp((levels - backorders) * self._log_odds_per_spare(1.0))
        self._runs_out[0] = 0
        self._missed = missed[backorders] * self._runs_out

        loss = loss[backorders] * self._runs_out
        rates = rates[backorders]
        for hours in backlog:
            loss = _after_exponential(hours, rates, loss)
        self._loss = np.minimum(loss, most_loss[backorders] * self._runs_out)  # Eq. R6

        bunching = lead / (lead + interval) * self._stockout_depth * (1 - self._runs_out)
        lead_demand = self._demand_per_hour * lead * (1 - (1 - bunching) * self._loss)  # Eq. R7
        lead_demand[-1] = 0
        self._log_lead_demand = np.log(np.maximum(lead_demand, 1e-300))
        # A's mode lies where its ratio of successive terms is 1: at level b for this capacity.
        self._capacity_by_mode = lead_demand - levels - 1
        most_demand = min(lead_demand[0], MAX_CAPACITY + system.modules)
        self._reach = math.ceil(8 * math.sqrt(most_demand)) + 8

        response = min((1 - pace[1]) * queue.demand_per_hour[0] * system.mtbf_hours, 1)
        evenness = 1 - response**2
        self._narrowing = (  # Eq. R8
            evenness / (evenness + response**2 * lead / system.mtbf_hours + 1e-9) / system.modules
        )

    def evaluate(self, capacities: Ints) -> Performance:
        """Wait, true fill rate and demand at each capacity."""
        system = self._system
        rows, chances = self._levels_after_delivery(capacities)
        tables = [table[rows] for table in (self._loss, self._missed, self._runs_out)]

        def means(weights: Floats) -> tuple[Floats, Floats, Floats]:
            loss, missed = (np.vecdot(weights, table) for table in tables[:2])
            return loss, missed, (chances - weights * tables[2]).sum(axis=1)

        # Eq. R9: modules still queueing after the last delivery slow the use of its stock.
        loss, missed, stocked = means(chances)
        queueing = np.maximum(1 - (1 - loss) / (stocked + missed), 0)
        pace = 1 - queueing / (1 + self._stockout_depth * stocked)
        extra_odds = self._log_odds_per_spare(pace) - self._log_odds_per_spare(1.0)
        stock = np.maximum(self._most_stock - rows, 0)
        loss, missed, stocked = means(chances * np.exp(stock * -extra_odds[:, None]))

        met = stocked * (1 - loss) / (stocked + missed)
        extra_hours = system.modules / self._demand_per_hour * loss / (1 - loss)  # Eq. R1
        wait_hours = system.no_stockout_wait_hours + extra_hours
        cycle_hours = system.mtbf_hours + wait_hours + system.trips.mean_inbound_hours  # Eq. 6
        return Performance(wait_hours, met / (met + missed), system.modules / cycle_hours)

    def _log_odds_per_spare(self, pace: Floats | float) -> Floats:
        """−log q, where q is the chance that a failure comes before the next delivery."""
        return np.log1p(1 / (pace * self._demand_per_hour * self._system.interval_hours))

    def _levels_after_delivery(self, capacities: Ints) -> tuple[Ints, Floats]:
        """The likely rows of the tables for each capacity, and their chances: Eqs. R7 and R8."""
        empty_row = capacities - self._most_stock  # the value of A in the tables' first row
        mode = empty_row + np.searchsorted(-self._capacity_by_mode, -capacities)
        # Past the tables' first row, A is Poisson.
        mode = np.minimum(mode, int(self._capacity_by_mode[0]) - self._most_stock + 1)
        counts = np.maximum(mode - self._reach, 0)[:, None] + np.arange(2 * self._reach + 1)
        rows = np.clip(counts - empty_row[:, None], 0, self._loss.size - 1)
        log_ratios = self._log_lead_demand[rows] - np.log(counts + 1)
        log_chances = log_ratios.cumsum(axis=1) - log_ratios
        chances = _normalised(log_chances)
        spread = counts - np.vecdot(chances, counts)[:, None]
        return rows, _normalised(log_chances - self._narrowing / 2 * spread**2)


def _normalised(log_weights: Floats) -> Floats:
    """Each row as chances. Negligible ones become zero, as subnormal numbers are slow."""
    relative = log_weights - log_weights.max(axis=1, keepdims=True)
    weights = np.exp(relative, out=np.zeros_like(relative), where=relative > -200)
    return weights / weights.sum(axis=1, keepdims=True)
