"""A servicing system in plain numbers, and what a model says of it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from oos_core.arrays import Floats, Ints
from oos_core.queueing import time_in_system
from oos_core.travel import Trips


@dataclass(frozen=True, eq=False)
class System:
    """Everything that the models need except the depot's capacity."""

    modules: int  # N
    mtbf_hours: float  # 1/α
    lead_hours: float  # L
    interval_hours: float  # 1/β
    repair_hours: float
    trips: Trips

    @cached_property
    def service_hours(self) -> Floats:
        """The values that a round trip with its repair can take."""
        return self.trips.round_trips[0] + self.repair_hours

    @property
    def service_shares(self) -> Floats:
        """The chance of each of `service_hours`."""
        return self.trips.round_trips[1]

    @cached_property
    def mean_service_hours(self) -> float:
        return float(self.service_shares @ self.service_hours)

    @property
    def offered_load(self) -> float:
        """The servicers' worth of work that would arise if every module were always working."""
        return self.modules * self.mean_service_hours / self.mtbf_hours

    def service_gap(self, count: int) -> Floats:
        """1 − LST of the whole trip at θ = α … `count`·α.

        Both legs go to one satellite, so they are not independent as Eq. 15 is printed.
        """
        exponents = self.service_hours[:, None] * (np.arange(1, count + 1) / -self.mtbf_hours)
        return self.service_shares @ -np.expm1(exponents)

    @cached_property
    def no_stockout_wait_hours(self) -> float:
        """E[W] with an endless depot: the floor under every design."""
        hours = time_in_system(
            self.modules,
            self.mtbf_hours,
            np.array([self.mean_service_hours]),
            lambda count: self.service_gap(count)[None],
        )
        return float(hours[0]) - self.trips.mean_inbound_hours

    @cached_property
    def no_stockout_demand_per_hour(self) -> float:
        """λ with an endless depot, from Eq. 6."""
        cycle_hours = self.mtbf_hours + self.no_stockout_wait_hours + self.trips.mean_inbound_hours
        return self.modules / cycle_hours


class Performance(NamedTuple):
    """A model's answer at each capacity asked for; NaN where it has none."""

    wait_hours: Floats
    fill_rate: Floats
    demand_per_hour: Floats


class Model(Protocol):
    """An analytic model of one system."""

    def evaluate(self, capacities: Ints) -> Performance: ...
