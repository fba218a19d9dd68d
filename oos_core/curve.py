"""One model's wait against capacity, computed only where it is asked for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from oos_core.arrays import Flags, Ints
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
        self._model = MODELS[scenario.model](self.system)
        self.known: Ints = np.empty(0, dtype=np.int64)
        self._values = np.empty((3, 0))

    def at(self, capacities: ArrayLike) -> Performance:
        """The model's answer at each capacity; NaN where it has none."""
        capacities = np.asarray(capacities, dtype=np.int64)
        if new := sorted(set(capacities.tolist()).difference(self.known.tolist())):
            values = np.hstack([self._values, self._model.evaluate(np.array(new))])
            known = np.append(self.known, new)
            order = known.argsort()
            self.known, self._values = known[order], values[:, order]
        return Performance(*self._values[:, self.known.searchsorted(capacities)])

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

    def smallest(self, tests: Sequence[Test], start: Ints) -> list[int | None]:
        """The smallest capacity that passes each test, or None if even the largest fails.

        A test that passes at one capacity must pass at all larger ones.
        """
        wanted = [start]
        while wanted:
            self.at(np.concatenate(wanted))
            wanted, found = [], list[int | None]()
            for test in tests:
                passes = test(Performance(*self._values))
                first = int(passes.argmax()) if passes.any() else passes.size
                failing = int(self.known[first - 1]) if first else -1
                passing = int(self.known[first]) if passes.any() else None
                found.append(passing)
                if passing is None and failing < MAX_CAPACITY:
                    wanted.append(spread(failing + 1, 2 * failing + 24, 24))
                elif passing is not None and passing > failing + 1:
                    wanted.append(spread(failing + 1, passing - 1, 24))
        return found

    def _cost(self, capacity: int, modules_down: float) -> float | None:
        spare_cost, wait_cost = self.scenario.spare_cost, self.scenario.wait_cost
        if spare_cost is None or wait_cost is None:
            return None
        return spare_cost * capacity + wait_cost * HOURS_PER_YEAR * modules_down
