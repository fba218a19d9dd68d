"""Orbit planes, and the impulsive change from one to another."""

from typing import NamedTuple

import numpy as np

from oos_core.arrays import Floats
from oos_core.system.orbits import RING_SPEED_M_S, Legs


class Planes(NamedTuple):
    """A node that is not known is NaN."""

    inclination_deg: Floats
    node_deg: Floats


def angle_between_deg(one: Planes, other: Planes) -> Floats:
    """With a node unknown, the worst case: the sum of the inclinations.

    The haversine form keeps its precision between planes that nearly agree.
    """
    first, second = np.radians(one.inclination_deg), np.radians(other.inclination_deg)
    across = np.nan_to_num(np.sin(np.radians(one.node_deg - other.node_deg) / 2) ** 2, nan=1)
    haversine = np.sin((first - second) / 2) ** 2 + np.sin(first) * np.sin(second) * across
    return np.degrees(2 * np.arcsin(np.sqrt(np.minimum(haversine, 1))))


def plane_change(angle_deg: Floats, speed_m_s: float = RING_SPEED_M_S) -> Legs:
    """One burn where the planes cross, which takes no time."""
    delta_v = 2 * speed_m_s * np.sin(np.radians(angle_deg) / 2)
    return Legs(np.zeros_like(delta_v), delta_v)
