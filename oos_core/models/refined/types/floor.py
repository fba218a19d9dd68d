"""The servicers' queue with an endless depot, for types that fail at different rates: Eq. T1."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from oos_core.arrays import Floats
from oos_core.models.shared_queue import shared_queue
from oos_core.system import Modules, System, Types

_MOST_ROUNDS = 12


class Floor(NamedTuple):
    """Arrays have an entry for each type."""

    pooled: System  # of like modules, whose demand answers a longer queue as the types' does
    trip_hours: Floats  # from leaving the depot to the end of the repair
    queueing_hours: Floats
    cycle_hours: Floats  # from one failure of a module to its next
    demand_per_hour: Floats

    @property
    def shares(self) -> Floats:
        return self.demand_per_hour / self.demand_per_hour.sum()

    @property
    def wait_hours(self) -> float:
        return float(self.shares @ (self.trip_hours + self.queueing_hours))


def floor_of(system: System, types: Types) -> Floor:
    trip_hours = system.trips.mean_outbound_hours + types.repair_hours
    free_hours = types.mtbf_hours + trip_hours
    round_trips, chances = system.trips.round_trips
    stop_hours = types.repair_hours + system.servicers.turnaround_hours
    service_hours = chances @ round_trips + stop_hours
    squares = service_hours**2 + chances @ (round_trips - chances @ round_trips) ** 2 + 1e-24

    queueing_hours = np.zeros_like(free_hours)
    for _ in range(_MOST_ROUNDS):
        cycle_hours = free_hours + queueing_hours
        rates = types.counts / cycle_hours
        demand = float(rates.sum())
        shares = rates / demand
        wait_hours = float(shares @ (trip_hours + queueing_hours))
        like_hours = max(1 / float(shares @ (1 / cycle_hours)), wait_hours + types.mtbf_hours.min())
        count = max(round(demand * like_hours), 2)
        mtbf_hours = max(count / demand - wait_hours, float(types.mtbf_hours.min()) / 2)
        pooled = replace(
            system,
            modules=Modules(count, mtbf_hours, float(shares @ types.repair_hours)),
            types=replace(types, mtbf_hours=cycle_hours),  # for their shares of the repairs
        )
        queue = shared_queue(pooled)

        # A module never queues behind itself. In an overload all wait alike, whatever they find.
        others = np.maximum(1 - squares / cycle_hours / (rates @ squares), 1e-9)
        idle = 1 / (1 + np.exp(min(queue.log_odds[0], 50)))
        found = (others / (1 - 1 / count)) ** idle
        before, queueing_hours = queueing_hours, queue.queueing_hours * found
        if (np.abs(queueing_hours - before) / cycle_hours).max() < 0.003:
            break
    cycle_hours = free_hours + queueing_hours
    return Floor(pooled, trip_hours, queueing_hours, cycle_hours, types.counts / cycle_hours)
