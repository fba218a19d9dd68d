"""What carries the spares."""

from dataclasses import dataclass

import numpy as np

from oos_core.arrays import Floats
from oos_core.system.orbits import Legs, phasing

STANDARD_GRAVITY_M_S2 = 9.80665


@dataclass(frozen=True)
class Servicers:
    """Identical, and all based at the depot."""

    depot_deg: float
    max_dv_m_s: float | None
    count: int = 1
    turnaround_hours: float = 0.0  # at the depot after each trip
    carry: int = 1  # the most spares on one trip
    dry_mass_kg: float | None = None
    isp_s: float | None = None
    thrust_n: float | None = None  # None for impulsive burns

    @property
    def exhaust_m_s(self) -> float | None:
        """None unless the propellant can be found, which also takes the dry mass."""
        return STANDARD_GRAVITY_M_S2 * self.isp_s if self.isp_s and self.dry_mass_kg else None

    def between(self, from_deg: Floats, to_deg: Floats) -> Legs:
        """From one longitude to another."""
        return phasing(from_deg - to_deg, self.max_dv_m_s)

    def legs(self, longitudes_deg: Floats) -> tuple[Legs, Legs]:
        """From the depot to each longitude, and back."""
        trail_deg = self.depot_deg - longitudes_deg
        hours, delta_v = phasing(np.array([trail_deg, -trail_deg]), self.max_dv_m_s)
        return Legs(hours[0], delta_v[0]), Legs(hours[1], delta_v[1])
