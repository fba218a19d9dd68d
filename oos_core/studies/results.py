"""What an analysis finds, as plain values. Nothing here can run a model."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from oos_core.errors import Refusal
from oos_core.inputs.scenario import Scenario
from oos_core.system import System
from oos_core.words import HOURS_PER_YEAR


@dataclass(frozen=True, kw_only=True)
class Point:
    """How a depot of one capacity performs."""

    capacity: int
    wait_hours: float
    fill_rate: float
    demand_rate_per_hour: float
    launches_per_year: float
    cost_per_year: float | None = None  # given both costs
    percentile_wait_hours: float | None = None  # given a percentile
    wait_ci95_hours: tuple[float, float] | None = None  # if simulated


@dataclass(frozen=True, kw_only=True)
class KneePoint(Point):
    """The smallest depot that reaches one of the paper's seven fill rates."""

    required_fill_rate: float


class Waits(NamedTuple):
    """The bare shape of a curve."""

    capacities: Sequence[int]
    hours: Sequence[float]  # NaN where the model has no answer


@dataclass(frozen=True, kw_only=True)
class SampledCurve:
    """A curve at enough capacities to show its shape."""

    points: Sequence[Point]  # where the model has an answer
    savings_hours: Sequence[float]  # what one more spare takes off the wait, at each point
    why_no_answer: str  # below the first point


@dataclass(frozen=True, kw_only=True)
class Answer:
    """A curve is worth showing even when no design can be had, so `design` may be None."""

    scenario: Scenario
    system: System
    model: str  # the one that answered
    no_stockout_wait_hours: float
    knee_points: tuple[KneePoint, ...]
    design: Point | None
    refusal: str  # why there is no design
    cheapest: Point | None  # given both costs
    cheapest_meeting_requirement: Point | None  # and if any depot meets it

    def required_design(self) -> Point:
        if self.design is None:
            raise Refusal(self.refusal)
        return self.design

    @property
    def cheapest_falls_short(self) -> bool:
        """Whether the cheapest depot misses the requirement."""
        return self.cheapest != self.cheapest_meeting_requirement

    @property
    def marked(self) -> list[Point]:
        """The knee points, the design and the cheapest depots, by capacity."""
        points = (*self.knee_points, self.design, self.cheapest, self.cheapest_meeting_requirement)
        return sorted((point for point in points if point), key=lambda point: point.capacity)

    def utilisation(self, point: Point) -> float:
        """The share of its time that the servicer spends travelling or repairing."""
        return min(point.demand_rate_per_hour * self.system.mean_service_hours, 1)

    def working_share(self, point: Point) -> float:
        """The share of modules in service, by Little's law."""
        return 1 - point.demand_rate_per_hour * point.wait_hours / self.system.modules.count

    def delta_v_m_s_per_year(self, point: Point) -> float:
        return self.system.trips.mean_delta_v_m_s * point.demand_rate_per_hour * HOURS_PER_YEAR

    def wait_parts(self, point: Point) -> dict[str, float]:
        """The wait's hours by cause.

        The backlog that a stockout leaves counts as stockout, where Eq. 2 counts it as queue. That
        makes the stockout part exactly what more spares can remove.
        """
        floor = self.no_stockout_wait_hours
        travel, repair = self.system.trips.mean_outbound_hours, self.system.modules.repair_hours
        return {
            "Stockout": max(point.wait_hours - floor, 0),
            "Queue": max(floor - travel - repair, 0),
            "Travel": travel,
            "Repair": repair,
        }
