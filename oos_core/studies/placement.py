"""Where to put the depot: the mean wait against its longitude, at one capacity."""

from dataclasses import dataclass, replace

import numpy as np

from oos_core.arrays import Floats
from oos_core.inputs.scenario import Scenario, fleet_of, system_of
from oos_core.studies import sizing
from oos_core.studies.curve import Curve
from oos_core.system import Servicers
from oos_core.system.fleet import Fleet, wrap_longitude
from oos_core.system.orbits import COLOCATED_DEG

_PLOT_STEP_DEG = 1
_PLOTTED_SLOTS = 60
# Sliding the depot to the edge of a satellite's slot gains 0.007 h, which is no reason to do so.
_EQUAL_WITHIN_HOURS = 0.01
_FINALISTS = 24
_LEGS_AT_ONCE = 20_000


@dataclass(frozen=True)
class Placement:
    """Longitudes with an answer, and the wait at each."""

    longitudes_deg: tuple[float, ...]
    waits_hours: tuple[float, ...]

    @property
    def best(self) -> tuple[float, float] | None:
        """The longitude and its wait; among equals, the roundest, then the nearest to 0°."""
        enough = min(self.waits_hours, default=0) + _EQUAL_WITHIN_HOURS
        pairs = zip(self.longitudes_deg, self.waits_hours, strict=True)
        return min(
            (pair for pair in pairs if pair[1] <= enough),
            key=lambda pair: (not pair[0].is_integer(), abs(pair[0])),
            default=None,
        )


def place_depot(scenario: Scenario, capacity: int) -> Placement:
    """Solve on a coarse grid, and at the most promising of some thousands of finer positions.

    The wait jumps wherever a trip gains an orbit, so no local search will do. But apart from the
    outbound leg it is a smooth function of the round trip's mean and mean square, which are cheap.
    A quadratic through the coarse results ranks every tenth of a degree and each satellite's slot.
    """
    fleet, servicers = fleet_of(scenario), system_of(scenario).servicers
    slots = fleet.longitudes_deg
    coarse = np.arange(-180, 180 + _PLOT_STEP_DEG, _PLOT_STEP_DEG, dtype=float)
    beside = [wrap_longitude(round(slot - COLOCATED_DEG, 10)) for slot in slots]
    candidates = np.concatenate([coarse, slots, beside, np.arange(-1800, 1800) / 10])
    outbound, mean, square = _trip_moments(fleet, servicers, candidates)

    waits = _waits(scenario, capacity, coarse)
    solved = np.flatnonzero(np.isfinite(waits))
    u, v = (
        (each - each.mean()) / (each.std() + 1e-9 * each.mean() + 1e-9) for each in (mean, square)
    )
    terms = np.column_stack([np.ones_like(u), u, v, u * u, u * v, v * v])
    fit = np.linalg.lstsq(terms[solved], waits[solved] - outbound[solved], rcond=1e-6)[0]
    estimates = np.round(terms @ fit + outbound, 7)
    # The shortest round trips join in, as they may lie far from anything that the fit has seen.
    finalists = np.concatenate(
        [
            candidates[np.lexsort((np.abs(candidates), score))[:_FINALISTS]]
            for score in (estimates, np.round(mean, 7))
        ]
        + [slots] * (slots.size <= _PLOTTED_SLOTS)
    )

    longitudes, first = np.unique(np.append(coarse, finalists), return_index=True)
    waits = np.append(waits, _waits(scenario, capacity, finalists))[first]
    answered = np.isfinite(waits)
    return Placement(tuple(longitudes[answered].tolist()), tuple(waits[answered].tolist()))


def _trip_moments(fleet: Fleet, servicers: Servicers, depots_deg: Floats) -> Floats:
    """For each depot, the mean outbound leg, and the round trip's mean and mean square."""
    at_zero, moments = replace(servicers, depot_deg=0.0), []
    batches = depots_deg.size * fleet.shares.size // _LEGS_AT_ONCE + 1
    for batch in np.array_split(depots_deg, batches):
        out, back = at_zero.legs(fleet.longitudes_deg - batch[:, None])
        round_trip = out.hours + back.hours
        moments.append(np.vecdot(fleet.shares, np.array([out.hours, round_trip, round_trip**2])))
    return np.hstack(moments)


def _waits(scenario: Scenario, capacity: int, longitudes_deg: Floats) -> Floats:
    fixed = replace(scenario, capacity=capacity, max_wait=None)
    waits = []
    for batch in np.array_split(longitudes_deg, longitudes_deg.size // 25 + 1):
        designs = sizing.designs([Curve(replace(fixed, depot=longitude)) for longitude in batch])
        waits += [design.wait_hours if design else np.nan for design in designs]
    return np.array(waits)
