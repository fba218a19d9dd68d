"""One model's wait against capacity, computed only where it is asked for."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from oos_core.arrays import Flags, Floats, Ints
from oos_core.inputs.scenario import Scenario
from oos_core.models import Model, Performance, instant_model
from oos_core.models.protocol import StockLists, TypePoint, Workload
from oos_core.studies.points import points_of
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


def simulated_lists(scenario: Scenario, lists: StockLists, capacities: Ints) -> Ints:
    """The shelf rule never orders a type that has no stock, so each then gets one spare first."""
    stock, own = lists.at(capacities).copy(), lists.types.stock
    if scenario.resupply != "shelf":
        return stock
    raised = (capacities >= stock.shape[1]) & (capacities != (-1 if own is None else own.sum()))
    smaller = capacities[raised] - stock.shape[1]
    while smaller.size:
        stock[raised] = np.maximum(lists.best(smaller), 1)
        if not (short := (capacities - stock.sum(axis=1))[raised].clip(0)).any():
            break
        smaller += short
    # A list need not hold the one before, so this can pass the capacity.
    while (over := stock.sum(axis=1) > capacities).any():
        stock[over, stock[over].argmax(axis=1)] -= 1
    return stock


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

    @cached_property
    def lists(self) -> StockLists | None:
        """Simulation only judges lists, so a formula chooses them for it."""
        if self.model.instant or not self.system.varied:
            return self.model.lists
        return instant_model(self.scenario).lists

    def stock_lists(self, capacities: Ints) -> Ints:
        if self.lists and not self.model.instant:
            return simulated_lists(self.scenario, self.lists, capacities)
        return self.lists.at(capacities) if self.lists else capacities[:, None]

    def points(self, capacities: ArrayLike) -> list[Point]:
        """The capacities that have an answer, as points."""
        capacities = np.asarray(capacities, dtype=np.int64)
        ends = [each.at(capacities).wait_hours.tolist() for each in self.extremes]
        return points_of(
            self.scenario,
            self.system,
            self.stock_lists(capacities),
            self.at(capacities),
            list(zip(*ends, strict=True)),
        )

    def of_lists(self, stock: Ints) -> list[Point]:
        """Any stock lists as points, for a model that has `lists`."""
        assert self.model.lists
        answers = Performance(*np.broadcast_arrays(*self.model.lists.performance(stock)))
        return points_of(self.scenario, self.system, stock, answers)

    def with_types(self, point: Point) -> Point:
        """With how each type of module fares, if there is a table of them."""
        if (types := self.system.types) is None:
            return point
        if lists := self.model.lists:
            return replace(point, types=lists.by_type(np.array(point.stock)))
        if self.system.varied:
            return replace(point, types=self.model.by_type(point.capacity))
        alone = TypePoint(
            name=types.names[0],
            stock=point.capacity,
            wait_hours=point.wait_hours,
            fill_rate=point.fill_rate,
            wait_share=1.0,
            failures_per_year=point.demand_rate_per_hour * HOURS_PER_YEAR,
        )
        return replace(point, types=(alone,))

    def point(self, capacity: int) -> Point | None:
        return next(iter(self.points([capacity])), None)

    def workload(self, point: Point) -> Workload:
        launches_per_hour = point.launches_per_year / HOURS_PER_YEAR
        answers = point.wait_hours, point.fill_rate, point.demand_rate_per_hour, launches_per_hour
        return self.model.workload(point.capacity, Performance(*np.array(answers)))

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


def evaluate_together(wanted: Mapping[Curve, Ints]) -> None:
    """Have several curves each learn some capacities that it does not yet know."""
    for kind in dict.fromkeys(type(curve.model) for curve in wanted):
        curves = [curve for curve in wanted if type(curve.model) is kind]
        answers = kind.evaluate_together([(curve.model, wanted[curve]) for curve in curves])
        for curve, performance in zip(curves, answers, strict=True):
            curve.remember(wanted[curve], performance)
