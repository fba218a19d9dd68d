"""Every way of flying at once: the wait with an endless depot, and what the servicers cost.

Launches and spares have no part in either. An array here has a row for each Δv limit of the grid,
and a column for each depot longitude.
"""

from dataclasses import replace
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from oos_core.arrays import Flags, Floats, Ints
from oos_core.inputs.building import fleet_of, system_of
from oos_core.studies.optimisation.bulk_queue import Service, TourMeans, service
from oos_core.studies.optimisation.space import Architecture, Space
from oos_core.system import Modules
from oos_core.system.fleet import Fleet
from oos_core.system.tours import TIED, Tours
from oos_core.system.whole import OVERLOADED_FROM
from oos_core.words import HOURS_PER_YEAR

_MOST_SATELLITES = 200
_SAMPLED_STOPS = 512


class Chart(NamedTuple):
    """For one number of servicers and of spares a trip."""

    floor_hours: Floats
    running: Floats  # of the servicers and their propellant, for a year
    total: Floats  # with the waiting
    overloaded: Flags


def _thinned(fleet: Fleet) -> Fleet:
    """Satellites at even steps through the modules stand for a large fleet."""
    if len(fleet.satellites) <= _MOST_SATELLITES:
        return fleet
    eastward = np.argsort(fleet.longitudes_deg, kind="stable")
    steps = (np.arange(_MOST_SATELLITES) + 0.5) / _MOST_SATELLITES
    picked = eastward[fleet.shares[eastward].cumsum()[:-1].searchsorted(steps)]
    return Fleet(tuple(replace(fleet.satellites[at], modules=1) for at in picked))


def _visits(fleet: Fleet, stops: int) -> tuple[Ints, Floats]:
    """Sets of failed satellites, in a Latin hypercube, and the weight of each."""
    if stops == 1:
        return np.arange(fleet.shares.size)[:, None], fleet.shares
    count = _SAMPLED_STOPS // stops + 16
    strata = np.random.default_rng(stops).random((count, stops)).argsort(axis=0)
    points = (strata + (np.arange(stops) + 0.5) / stops) / count
    return fleet.shares.cumsum()[:-1].searchsorted(points), np.full(count, 1 / count)


class Atlas:
    def __init__(self, space: Space) -> None:
        self._space, base = space, space.base
        self._system, self._fleet = system_of(base), _thinned(fleet_of(base))
        self._flying = [replace(self._system.servicers, max_dv_m_s=v) for v in space.grid["max_dv"]]
        most = min(space.grid["carry"][-1], base.n)
        self._visits = [_visits(self._fleet, stops) for stops in range(1, most + 1)]
        hops = [Tours(self._fleet, each).hops for each in self._flying] if most > 1 else []
        self._hops = np.array(hops, dtype=float).T.copy()  # to, from, hours or Δv, limit
        self._from_depot, self.chart = cache(self._tours_from), cache(self._chart)

    def _tours_from(self, depot_deg: float) -> Floats:
        """The fields of `TourMeans`, for each Δv limit."""
        fleet, servicers, modules = self._fleet, self._system.servicers, self._system.modules
        trail_deg = depot_deg - fleet.longitudes_deg
        ways = np.array([trail_deg, -trail_deg]), fleet.planes.inclination_deg
        legs = np.array([each.fly(*ways) for each in self._flying]).T
        bearings_deg = Tours(fleet, servicers.moving(depot_deg)).bearings_deg
        means = []
        for stops, (visits, weights) in enumerate(self._visits, 1):
            rows = np.arange(len(visits))[:, None]
            route = visits[rows, bearings_deg[:, visits].argsort()].T  # stop, tour, east or west
            so_far = legs[route[0], 0]
            waits = so_far[:, :, 0].copy()
            for stop in range(1, stops):
                so_far += self._hops[route[stop], route[stop - 1]]
                waits += so_far[:, :, 0]
            so_far += legs[route[-1], 1]
            west = waits[:, 1] < (1 - TIED) * waits[:, 0]
            hours, delta_v, waits = (
                np.where(west, each[:, 1], each[:, 0])
                for each in (so_far[:, :, 0], so_far[:, :, 1], waits)
            )
            hours += stops * modules.repair_hours + servicers.turnaround_hours
            waits += stops * (stops + 1) / 2 * modules.repair_hours
            burn = np.expm1(np.minimum(delta_v / (servicers.exhaust_m_s or np.inf), 40))
            kg = burn * ((servicers.dry_mass_kg or 0) + stops * modules.mass_kg)
            means.append([weights @ each for each in (hours, hours**2, waits, kg)])
        return np.moveaxis(np.array(means), 0, -1)

    def service(self, architecture: Architecture, modules: Modules) -> Service:
        limit = self._space.grid["max_dv"].index(architecture.max_dv)
        tours = TourMeans(*self._from_depot(architecture.depot)[:, limit])
        carry = min(architecture.carry, len(self._visits))
        return service(tours, modules, architecture.servicers, carry)

    def _chart(self, servicers: int, carry: int) -> Chart:
        base, modules, carry = self._space.base, self._system.modules, min(carry, len(self._visits))
        tours = TourMeans(*np.stack([*map(self._from_depot, self._space.grid["depot"])], axis=2))
        found = service(tours, modules, servicers, carry)
        failures = HOURS_PER_YEAR * modules.count / (modules.mtbf_hours + found.wait_hours)
        running = base.servicer_cost * servicers + base.kg_cost * failures * found.propellant_kg
        mtbf_hours = (self._space.cautious(base) or base).mtbf
        load = modules.count * tours.hours[..., carry - 1] / (carry * servicers * mtbf_hours)
        total = running + (base.wait_cost or 0) * failures * found.wait_hours
        # Rounded, so that places which differ only in rounding go to the one listed first.
        rounded = (
            each.astype(np.float32).astype(float) for each in (found.wait_hours, running, total)
        )
        floor_hours, running, total = rounded
        return Chart(floor_hours, running, total, load >= OVERLOADED_FROM)


atlas_of = lru_cache(maxsize=2)(Atlas)
