"""Stock lists that are not simply the curve's at some capacity."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from oos_core.arrays import Ints
from oos_core.inputs.building import own_stock, types_of
from oos_core.inputs.depots import built, with_stock
from oos_core.inputs.scenario import Scenario
from oos_core.models import instant_model
from oos_core.studies.curve import Curve, simulated_lists, spread
from oos_core.studies.results import Point
from oos_core.system import MAX_CAPACITY

_ROUNDING = 1 + 1e-12
_MOST_DRAWN = 200


class Improvement(NamedTuple):
    """The user's list and the best for the same total, both by formula."""

    own: Point
    best: Point


def stocked(scenario: Scenario, capacity: int) -> Scenario:
    """Ready to simulate at this capacity: with several types, a formula chooses the list."""
    if not scenario.modules or len(scenario.modules.types) == 1:
        return scenario
    lists = instant_model(scenario).lists
    assert lists
    return with_stock(scenario, simulated_lists(scenario, lists, np.array([capacity]))[0].tolist())


def decided(scenario: Scenario) -> Scenario | None:
    """With the depot that its stock column or its budget fixes, if either does."""
    if stock := own_stock(scenario):
        return built(scenario, sum(stock), stock)
    if scenario.budget is None:
        return None
    budget = scenario.budget * _ROUNDING
    if lists := instant_model(scenario).lists:
        [within] = lists.efficient(budget, budget).tolist()
        return built(scenario, sum(within), within)
    given = {"mass": scenario.module_mass, "cost": scenario.spare_cost}.get(scenario.allocate)
    weight = float(types.weights[0]) if (types := types_of(scenario)) else given or 1
    return built(scenario, min(math.floor(budget / weight), MAX_CAPACITY))


def efficient_points(curve: Curve, capacities: Ints, marked: Sequence[Point]) -> list[Point]:
    """The lists that are best for their mass or cost, over the span of the curve's own lists.

    Of very many, those that are `marked` and an even share of the rest.
    """
    if not (lists := curve.model.lists) or lists.types.allocate == "count" or not capacities.size:
        return []
    weights = lists.types.weights
    ends = lists.best(capacities[[0, -1]]) @ weights
    between = lists.efficient(*ends * _ROUNDING)
    wanted = np.array([weights @ point.depot for point in marked]) * _ROUNDING
    places = ((between @ weights).searchsorted(wanted, "right") - 1).clip(0)
    return curve.of_lists(between[np.union1d(spread(0, len(between) - 1, _MOST_DRAWN), places)])


def improvement(scenario: Scenario) -> Improvement | None:
    """What the best list would gain over the table's stock column."""
    if not (stock := own_stock(scenario)) or len(stock) == 1:
        return None
    curve = Curve(scenario)
    assert curve.lists
    total = float(curve.lists.types.weights @ stock) * _ROUNDING
    own, best = curve.of_lists(np.array([stock, curve.lists.efficient(total, total)[0]]))
    best = best if best.wait_hours < own.wait_hours else own
    return Improvement(curve.with_types(own), curve.with_types(best))
