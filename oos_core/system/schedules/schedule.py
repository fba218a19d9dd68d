"""What the models and the simulator know of a schedule."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Schedule:
    """The gap between two chances to launch: a steady part, and then an exponential one."""

    name: str  # the value of the link key `schedule`
    label: str
    steady_share: float  # of the mean gap
