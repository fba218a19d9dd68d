"""How the depot is restocked."""

import math
from dataclasses import dataclass

from oos_core.system.schedules import RANDOM, Schedule


@dataclass(frozen=True)
class Launches:
    """A launch policy: each chance that is taken orders the depot up to its capacity."""

    lead_hours: float  # L
    interval_hours: float  # 1/β
    orders_for_backorders: bool  # or only for what has left the shelf
    most_spares: int | None  # on one rocket
    schedule: Schedule = RANDOM
    least_spares: int = 1  # worth a launch, unless a failure has none in stock or on the way
    success: float = 1.0  # the chance that a launch delivers

    @property
    def cycle_hours(self) -> float:
        """The mean time from using a spare to getting its replacement."""
        return self.lead_hours + self.interval_hours

    @property
    def most_spares_per_hour(self) -> float:
        """What arrives if a full rocket flies at every chance. Infinite with no rocket limit."""
        return (self.most_spares or math.inf) * self.success / self.interval_hours
