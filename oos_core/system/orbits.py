"""Phasing manoeuvres on the geostationary ring: Eqs. 19–22."""

import math
from typing import NamedTuple

import numpy as np

from oos_core.arrays import Floats

RADIUS_KM = 42_160.0
EARTH_MU_KM3_S2 = 398_600.4418
EARTH_RADIUS_KM = 6_378.137
ALTITUDE_FLOOR_KM = 10_000.0
COLOCATED_DEG = 0.1

ORBIT_HOURS = 2 * math.pi * math.sqrt(RADIUS_KM**3 / EARTH_MU_KM3_S2) / 3600
RING_SPEED_M_S = 1000 * math.sqrt(EARTH_MU_KM3_S2 / RADIUS_KM)
# Eq. 22, as the shortest phasing period allowed, in periods of the ring.
SHORTEST_PERIOD = ((RADIUS_KM + EARTH_RADIUS_KM + ALTITUDE_FLOOR_KM) / (2 * RADIUS_KM)) ** 1.5


class Legs(NamedTuple):
    """One-way manoeuvres."""

    hours: Floats
    delta_v_m_s: Floats


def shorter_angle_deg(trail_deg: Floats) -> Floats:
    """The angle to cover, whichever way round is shorter: none within a satellite's own slot."""
    turn = trail_deg % 360 / 360
    angle_deg = 360 * np.minimum(turn, 1 - turn)
    # The slack keeps 10.1° − 10° within 0.1°, whichever way it rounds.
    return np.where(angle_deg > COLOCATED_DEG + 1e-9, angle_deg, 0)


def _delta_v(period: Floats) -> Floats:
    """Two equal burns, into and out of a phasing orbit whose size is given by Eq. 21."""
    return 2 * RING_SPEED_M_S * np.abs(np.sqrt(2 - period ** (-2 / 3)) - 1)


def _period_after(burn_m_s: float) -> float:
    """The period after one burn along the ring; infinite if the servicer escapes."""
    inverse_axis = 2 - max(1 + burn_m_s / RING_SPEED_M_S, 0) ** 2
    return inverse_axis**-1.5 if inverse_axis > 0 else math.inf


def phasing(trail_deg: Floats, max_dv_m_s: float | None = None) -> Legs:
    """The quickest manoeuvre within the Δv limit to a target that trails by ΔΘ = `trail_deg`.

    The phasing period is (ΔΘ/360° + k₂)/k₁, and Δv grows with its distance from 1. So only
    k₁ = k₂ (a higher orbit) and k₁ = k₂ + 1 (a lower one) can be best, and the smallest k₂ for
    each needs no search.
    """
    burn = math.inf if max_dv_m_s is None else max_dv_m_s / 2
    shortest, longest = max(_period_after(-burn), SHORTEST_PERIOD), _period_after(burn)
    turn = trail_deg % 360 / 360
    k2_higher = np.maximum(np.ceil(turn / (longest - 1)), 1)
    k2_lower = np.maximum(np.ceil((1 - turn) / (1 - shortest)) - 1, 0)
    k2 = np.minimum(k2_higher, k2_lower)
    delta_v = np.minimum(
        np.where(k2 == k2_higher, _delta_v(1 + turn / k2_higher), np.inf),
        np.where(k2 == k2_lower, _delta_v((turn + k2_lower) / (k2_lower + 1)), np.inf),
    )
    travels = shorter_angle_deg(trail_deg) > 0
    return Legs(np.where(travels, (turn + k2) * ORBIT_HOURS, 0), np.where(travels, delta_v, 0))
