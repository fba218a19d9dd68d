"""How the depot is restocked."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Launches:
    """Chances to launch come at random, and each orders the depot up to its capacity."""

    lead_hours: float  # L
    interval_hours: float  # 1/β
    orders_for_backorders: bool  # or only for what has left the shelf
    most_spares: int | None  # on one rocket

    @property
    def cycle_hours(self) -> float:
        """The mean time from using a spare to getting its replacement."""
        return self.lead_hours + self.interval_hours
