"""How the servicers' queue bears on a launch policy's stockouts: Eqs. S5, S7 and L12."""

import math

import numpy as np

from oos_core.arrays import Floats, Ints
from oos_core.models.refined.servicer import Queue, burst_relief, narrowing
from oos_core.models.shared_queue import service_variation
from oos_core.system import System


def demand_variance(system: System, queue: Queue, demand_per_hour: float, hours: float) -> float:
    """Of the failures in so many hours, which the servicers' queue evens out: Eq. S7."""
    working = demand_per_hour * system.modules.mtbf_hours
    response = min((1 - queue.demand_per_hour[1] / queue.demand_per_hour[0]) * working, 1)
    expected = demand_per_hour * hours
    return float(expected / (1 + expected * narrowing(system, demand_per_hour, response, hours)))


def in_bursts(system: System, queue: Queue, burst_hours: float) -> Queue:
    """The tables for a delivery that frees so many hours' backorders, in place of one gap's."""
    if system.servicers.count == 1:
        return queue
    demand = queue.demand_per_hour
    relief = burst_relief(system, demand, demand * burst_hours)
    relief /= burst_relief(system, demand, demand * system.launches.interval_hours)
    return queue._replace(idle=queue.idle * relief, blocking_loss=queue.blocking_loss / relief)


def mean_drained(
    system: System,
    queue: Queue,
    busy: float,
    backorders: Floats,
    capacities: Ints,
    drawn: Floats,
    demand_per_hour: float,
) -> tuple[Floats, Floats]:
    """The mean of F in a stockout: as in Eq. R3, and after the rush that caused it, Eq. L12.

    `drawn` counts the spares that go in that rush.
    """
    still_busy, still_queueing = 1 - queue.drained[:2]
    if min(still_busy, still_queueing) < 1e-9:
        return np.ones(capacities.size), np.ones(capacities.size)
    ratio = np.minimum(backorders[capacities + 1] / backorders[capacities], 1 - 1e-9)
    rush = backorders[np.maximum(capacities - 1, 0)] / backorders[capacities]
    failures = drawn + (1 + ratio) / (1 - ratio)
    served = (drawn + 1e-9) / failures
    slack = -np.log(busy * rush * served)
    after_lead = np.maximum(1 - demand_per_hour * system.launches.lead_hours / failures, 0)
    scatter = (service_variation(system) + after_lead) / (drawn + 1)
    # The mean of the slack's positive part, as a share of the usual slack.
    power = (slack + np.sqrt(slack**2 + 2 / math.pi * scatter)) / 2 / -math.log(busy)

    def drained(busy_power: Floats | float, tail_power: Floats | float) -> Floats:
        tail = min(still_queueing / still_busy, 1) ** tail_power
        left: Floats = still_busy**busy_power * tail * ((1 - ratio) / (1 - ratio * tail)) ** 2
        return np.maximum(1 - left, 1e-9)

    return drained(1, 1), drained(power, power * served)
