"""One model's wait against capacity, computed only where it is asked for."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from oos_core.arrays import Flags, Floats, Ints
from oos_core.inputs.scenario import Scenario
from oos_core.models import Model, Performance, instant_model
from oos_core.models.protocol import Workload
from oos_core.studies.results import Point
from oos_core.system import MAX_CAPACITY
from oos_core.words import HOURS_PER_YEAR

Test = Callable[[Performance], Flags]


def spread(low: int, high: int, count: int) -> Ints:
    """Every capacity from `low` to `high`, or `count` evenly spaced ones if there are more."""
    low, high = max(low, 0), min(high, MAX_CAPACITY)
    if high - low < count:
        return np.arange(low, high + 1)
    return low + np.arange(count) * (high - low) // (count - 1)


class Curve:
    """Remembers what the model has said, so that searches and charts share the work."""

    def __init__(self, scenario: Scenario, model: Model | None = None) -> None:
        """With no `model`, the one that answers at once: see `instant_model`."""
        self.model = model or instant_model(scenario)
        self.scenario = self.model.scenario
        self.system = self.model.system
        self.known: Ints = np.empty(0, dtype=np.int64)
        self._values = np.empty((len(Performance._fields), 0))

    def at(self, capacities: ArrayLike) -> Performance:
        """The model's answer at each capacity; NaN where it has none."""
        capacities = np.asarray(capacities, dtype=np.int64)
        if new := sorted(set(capacities.tolist()).difference(self.known.tolist())):
            self.remember(np.array(new), self.model.evaluate(np.array(new)))
        return Performance(*self._values[:, self.known.searchsorted(capacities)])

    def remember(self, capacities: Ints, answers: Sequence[Floats]) -> None:
        """Add the model's answers at capacities that are not yet known."""
        known = np.concatenate([self.known, capacities])
        order = known.argsort()
        self.known = known[order]
        self._values = np.concatenate([self._values, np.broadcast_arrays(*answers)], axis=1)[
            :, order
        ]

    def points(self, capacities: ArrayLike) -> list[Point]:
        """The capacities that have an answer, as points."""
        answers = (values.tolist() for values in self.at(capacities))
        ends = [each.at(capacities).wait_hours.tolist() for each in self.extremes]
        intervals = zip(*ends, strict=True) if ends else [None] * np.size(capacities)
        return [
            Point(
                capacity=capacity,
                wait_hours=wait,
                fill_rate=fill,
                demand_rate_per_hour=demand,
                launches_per_year=launches * HOURS_PER_YEAR,
                percentile_wait_hours=tail if tail == tail else None,
                wait_ci95_hours=interval,
                cost_per_year=self._cost(capacity, demand * wait),
            )
            for capacity, interval, wait, fill, demand, launches, tail in zip(
                np.asarray(capacities).tolist(), intervals, *answers, strict=True
            )
            if wait == wait  # not NaN
        ]

    def point(self, capacity: int) -> Point | None:
        return next(iter(self.points([capacity])), None)

    def workload(self, capacity: int) -> Workload:
        return self.model.workload(capacity, self.at([capacity]))

    @cached_property
    def extremes(self) -> list["Curve"]:
        """At the better and the worse end of its intervals, if it has any."""
        return [Curve(self.scenario, model) for model in self.model.extremes() or ()]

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
    """Have several curves each learn some capacities that it does not yet know."""
    for kind in dict.fromkeys(type(curve.model) for curve in wanted):
        curves = [curve for curve in wanted if type(curve.model) is kind]
        answers = kind.evaluate_together([(curve.model, wanted[curve]) for curve in curves])
        for curve, performance in zip(curves, answers, strict=True):
            curve.remember(wanted[curve], performance)
