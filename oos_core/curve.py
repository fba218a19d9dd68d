"""One model's wait against capacity, computed only where it is asked for."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from oos_core.arrays import Flags, Floats, Ints
from oos_core.inventory import MAX_CAPACITY
from oos_core.parameters import HOURS_PER_YEAR
from oos_core.published import PublishedModel
from oos_core.refined import RefinedModel
from oos_core.scenario import Scenario, system_of
from oos_core.system import Model, Performance, System

MODELS: dict[str, Callable[[System], Model]] = {
    "published": PublishedModel,
    "refined": RefinedModel,
}
Test = Callable[[Performance], Flags]


@dataclass(frozen=True, kw_only=True)
class Point:
    """How a depot of one capacity performs."""

    capacity: int
    wait_hours: float
    fill_rate: float
    demand_rate_per_hour: float
    cost_per_year: float | None = None  # given both costs


def spread(low: int, high: int, count: int) -> Ints:
    """Every capacity from `low` to `high`, or `count` evenly spaced ones if there are more."""
    low, high = max(low, 0), min(high, MAX_CAPACITY)
    if high - low < count:
        return np.arange(low, high + 1)
    return low + np.arange(count) * (high - low) // (count - 1)


class Curve:
    """Remembers what the model has said, so that searches and charts share the work."""

    def __init__(self, scenario: Scenario, system: System | None = None) -> None:
        self.scenario = scenario
        self.system = system or system_of(scenario)
        self.known: Ints = np.empty(0, dtype=np.int64)
        self._values = np.empty((3, 0))

    @cached_property
    def _model(self) -> Model:
        return MODELS[self.scenario.model](self.system)

    def at(self, capacities: ArrayLike) -> Performance:
        """The model's answer at each capacity; NaN where it has none."""
        capacities = np.asarray(capacities, dtype=np.int64)
        if new := sorted(set(capacities.tolist()).difference(self.known.tolist())):
            self.remember(np.array(new), self._model.evaluate(np.array(new)))
        return Performance(*self._values[:, self.known.searchsorted(capacities)])

    def remember(self, capacities: Ints, answers: Sequence[Floats]) -> None:
        """Add the model's answers at capacities that are not yet known."""
        known = np.concatenate([self.known, capacities])
        order = known.argsort()
        self.known = known[order]
        self._values = np.concatenate([self._values, answers], axis=1)[:, order]

    def points(self, capacities: ArrayLike) -> list[Point]:
        """The capacities that have an answer, as points."""
        answers = (values.tolist() for values in self.at(capacities))
        return [
            Point(
                capacity=capacity,
                wait_hours=wait,
                fill_rate=fill,
                demand_rate_per_hour=demand,
                cost_per_year=self._cost(capacity, demand * wait),
            )
            for capacity, wait, fill, demand in zip(
                np.asarray(capacities).tolist(), *answers, strict=True
            )
            if wait == wait  # not NaN
        ]

    def point(self, capacity: int) -> Point | None:
        return next(iter(self.points([capacity])), None)

    def first_passing(self, test: Test) -> int | None:
        """The smallest known capacity that passes."""
        passing = self.known[test(Performance(*self._values))]
        return int(passing[0]) if passing.size else None

    def worth_trying(self, test: Test) -> Ints:
        """Capacities that might pass and be smaller than any known to. Empty once there are none.

        A test that passes at one capacity must pass at all larger ones.
        """
        passing = self.first_passing(test)
        below = self.known if passing is None else self.known[self.known < passing]
        failing = int(below[-1]) if below.size else -1
        return spread(failing + 1, 2 * failing + 24 if passing is None else passing - 1, 24)

    def smallest(self, tests: Sequence[Test]) -> list[int | None]:
        """The smallest capacity that passes each test, or None if even the largest fails."""
        while (wanted := np.concatenate([self.worth_trying(test) for test in tests])).size:
            self.at(wanted)
        return [self.first_passing(test) for test in tests]

    def _cost(self, capacity: int, modules_down: float) -> float | None:
        spare_cost, wait_cost = self.scenario.spare_cost, self.scenario.wait_cost
        if spare_cost is None or wait_cost is None:
            return None
        return spare_cost * capacity + wait_cost * HOURS_PER_YEAR * modules_down


def evaluate_together(wanted: Mapping[Curve, Ints]) -> None:
    """Have several curves of one model each learn some capacities that it does not yet know."""
    if any(curve.scenario.model != "published" for curve in wanted):
        for curve, capacities in wanted.items():
            curve.at(capacities)
        return
    width = max(capacities.size for capacities in wanted.values())
    grid = np.array([capacities.take(range(width), mode="clip") for capacities in wanted.values()])
    answers = PublishedModel(*(curve.system for curve in wanted)).evaluate(grid)
    for row, (curve, capacities) in enumerate(wanted.items()):
        curve.remember(capacities, [each[row, : capacities.size] for each in answers])
