"""Everything that the analytic models say about one scenario, each part computed on first use."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from oos_core import sizing
from oos_core.arrays import Ints
from oos_core.curve import MODELS, Curve, Point, spread
from oos_core.errors import Refusal
from oos_core.inventory import MAX_CAPACITY, rough_capacity
from oos_core.parameters import HOURS_PER_YEAR
from oos_core.scenario import Scenario

KNEE_FILL_RATES = (0.8, 0.85, 0.9, 0.95, 0.99, 0.995, 0.999)
# A longer curve is thinned.
FULL_CURVE_POINTS = 200


@dataclass(frozen=True, kw_only=True)
class KneePoint(Point):
    """The smallest depot that reaches one of the paper's seven fill rates."""

    required_fill_rate: float


class Analysis:
    """A curve is worth showing even when no design can be had, so `design` may be None."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.curve = Curve(scenario)
        self.system = self.curve.system

        self._top = round(rough_capacity(self.system, KNEE_FILL_RATES[-1]) * 1.08) + 3
        count = FULL_CURVE_POINTS + 1 if self._top < FULL_CURVE_POINTS else 30
        self.curve.at(spread(0, self._top + 1, count))
        found = self.curve.smallest([sizing.fills(fill) for fill in KNEE_FILL_RATES])
        self.knee_points = tuple(
            KneePoint(**vars(self.curve.point(capacity)), required_fill_rate=fill)
            for fill, capacity in zip(KNEE_FILL_RATES, found, strict=True)
            if capacity is not None
        )

        self.design: Point | None = None
        self.refusal = ""  # why there is no design
        try:
            self.design = sizing.design(self.curve)
        except Refusal as refusal:
            self.refusal = str(refusal)

    def required_design(self) -> Point:
        if self.design is None:
            raise Refusal(self.refusal)
        return self.design

    @cached_property
    def cheapest(self) -> Point | None:
        return sizing.cheapest(self.curve)

    @cached_property
    def marked(self) -> list[Point]:
        """The knee points, the design and the cheapest depot, by capacity."""
        points = (*self.knee_points, self.design, self.cheapest)
        return sorted((point for point in points if point), key=lambda point: point.capacity)

    @cached_property
    def capacities(self) -> Ints:
        """Where the curve is drawn: everywhere if it is short, else most densely at the knee."""
        marked = np.array([point.capacity for point in self.marked], dtype=np.int64)
        top = max(self._top, round(marked.max(initial=0) * 1.05) + 2)
        if top < FULL_CURVE_POINTS:
            return spread(0, top, FULL_CURVE_POINTS)
        knees = [point.capacity for point in self.knee_points] or [MAX_CAPACITY]
        margin = (knees[-1] - knees[0]) // 6 + 2
        knee = spread(knees[0] - margin, knees[-1] + margin, 60)
        return np.unique(np.concatenate([spread(0, top, 30), knee, marked]))

    @cached_property
    def points(self) -> list[Point]:
        return self.curve.points(self.capacities)

    @cached_property
    def savings_hours(self) -> list[float]:
        """What one more spare takes off the wait, at each of `points`."""
        capacities = np.array([point.capacity for point in self.points], dtype=np.int64)
        waits, next_waits = (self.curve.at(capacities + more).wait_hours for more in (0, 1))
        return (waits - next_waits).tolist()

    @cached_property
    def other_curve(self) -> Curve:
        """The model that was not chosen."""
        [other] = MODELS.keys() - {self.scenario.model}
        return Curve(replace(self.scenario, model=other), self.system)

    def utilisation(self, point: Point) -> float:
        """The share of its time that the servicer spends travelling or repairing."""
        return min(point.demand_rate_per_hour * self.system.mean_service_hours, 1)

    def working_share(self, point: Point) -> float:
        """The share of modules in service, by Little's law."""
        return 1 - point.demand_rate_per_hour * point.wait_hours / self.system.modules

    def delta_v_m_s_per_year(self, point: Point) -> float:
        return self.system.trips.mean_delta_v_m_s * point.demand_rate_per_hour * HOURS_PER_YEAR

    def wait_parts(self, point: Point) -> dict[str, float]:
        """The wait's hours by cause.

        The backlog that a stockout leaves counts as stockout, where Eq. 2 counts it as queue. That
        makes the stockout part exactly what more spares can remove.
        """
        floor = self.system.no_stockout_wait_hours
        travel, repair = self.system.trips.mean_outbound_hours, self.system.repair_hours
        return {
            "Stockout": max(point.wait_hours - floor, 0),
            "Queue": max(floor - travel - repair, 0),
            "Travel": travel,
            "Repair": repair,
        }
