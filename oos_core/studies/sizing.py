"""Choosing a capacity: by fill rate (Eqs. 10–11), by wait, by decree, or by cost."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from oos_core.arrays import Ints
from oos_core.errors import Refusal
from oos_core.inputs.scenario import Scenario, requirement_in_words
from oos_core.models import finer_than
from oos_core.studies.costs import Costs, costs_of, priced
from oos_core.studies.curve import Curve, Test, evaluate_together, spread
from oos_core.studies.results import Point
from oos_core.system import MAX_CAPACITY
from oos_core.words import hours

KNEE_FILL_RATES = (0.8, 0.85, 0.9, 0.95, 0.99, 0.995, 0.999)


def fills(fill_rate: float) -> Test:
    return lambda performance: performance.fill_rate >= fill_rate


def requirement(scenario: Scenario) -> Test:
    """What the depot must do: keep to the longest wait if there is one, else the fill rate."""
    if (limit := scenario.max_wait) is None:
        return fills(scenario.fill)
    if scenario.percentile is None:
        return lambda performance: performance.wait_hours <= limit
    return lambda performance: performance.percentile_hours <= limit


def meets(scenario: Scenario, point: Point | None) -> bool:
    """`requirement`, for a point that is already solved."""
    if point is None:
        return False
    if scenario.max_wait is None:
        return point.fill_rate >= scenario.fill
    bounded = (
        point.wait_hours if point.percentile_wait_hours is None else point.percentile_wait_hours
    )
    return bounded <= scenario.max_wait


def _floor_above_limit(curve: Curve) -> float | None:
    """The wait with no stockouts, mean or percentile, if even that is too long."""
    model, limit = curve.model, curve.scenario.max_wait
    if limit is None:
        return None
    if curve.scenario.percentile is None:
        return model.no_stockout_wait_hours if limit <= model.no_stockout_wait_hours else None
    return (
        model.no_stockout_percentile_hours if limit < model.no_stockout_percentile_hours else None
    )


def _first_guesses(curve: Curve) -> Ints:
    guess = curve.model.rough_capacity(curve.scenario.fill)
    return spread(guess - 3 - guess // 16, guess + 1, 12)


def _leanest(curve: Curve, capacity: int, test: Test) -> Point | None:
    """The curve adds a whole spare at a time, so a lighter or cheaper list may lie between two."""
    if not (lists := curve.model.lists) or lists.types.allocate == "count" or not capacity:
        return None
    before, passing = lists.best(np.array([capacity - 1, capacity])) @ lists.types.weights
    for lightest in (before, 0):  # where the best lists jump, the curve may lag behind them
        between = lists.efficient(lightest, passing)
        if not (passes := test(lists.performance(between)))[0]:
            break
    enough = between[passes]
    return curve.of_lists(enough[:1])[0] if enough.size else None


def _settled(curve: Curve, point: Point, test: Test) -> Point:
    if not curve.extremes:
        return _leanest(curve, point.capacity, test) or point
    [least], [most] = (each.smallest([test]) for each in curve.extremes)
    span = point.capacity if least is None else least, MAX_CAPACITY if most is None else most
    return point if span[0] == span[1] else replace(point, too_close_to_call=span)


def chosen(curve: Curve, passing: Sequence[tuple[int, Test]]) -> list[Point]:
    """The smallest depot that passes each test, with any that sampling leaves in the running."""
    points = curve.points([capacity for capacity, _ in passing]) if passing else []
    return [_settled(curve, point, test) for point, (_, test) in zip(points, passing, strict=True)]


def needed(curve: Curve) -> Point:
    """The smallest depot that meets the requirement."""
    scenario = curve.scenario
    if (floor := _floor_above_limit(curve)) is not None:
        raise Refusal(
            f"No depot gives {requirement_in_words(scenario)}: even with no stockouts "
            f"{'that percentile' if scenario.percentile else 'the wait'} is {hours(floor)}. Only "
            "more servicers, shorter trips, quicker repairs or fewer failures lower it."
        )
    if not curve.known.size:
        curve.at(_first_guesses(curve))
    [capacity] = curve.smallest([requirement(scenario)])
    if capacity is None and not (curve.model.instant or curve.point(MAX_CAPACITY)):
        raise Refusal(
            f"No depot that could be simulated gives {requirement_in_words(scenario)}. For a "
            f"larger one, {curve.model.why_no_answer()}."
        )
    if capacity is None:
        raise Refusal(
            f"The depot would need more than {MAX_CAPACITY:,} spares for "
            f"{requirement_in_words(scenario)}. Shorten the lead time, launch more, "
            "or ask for less."
        )
    return chosen(curve, [(capacity, requirement(scenario))])[0]


def design(curve: Curve) -> Point:
    """The depot that the scenario asks for."""
    capacity = curve.scenario.capacity
    if capacity is None:
        return curve.with_types(needed(curve))
    if point := curve.point(capacity):
        return curve.with_types(point)
    finer = "".join(f", or the {model.name} model" for model in finer_than(curve.model)[:1])
    raise Refusal(
        f"The {curve.model.name} model has no answer for a capacity of {capacity:,}: "
        f"{curve.model.why_no_answer()}. Choose another{finer}."
    )


def if_any(size: Callable[[Curve], Point], curve: Curve) -> Point | None:
    """The result of `needed` or `design`, or None where it refuses."""
    try:
        return size(curve)
    except Refusal:
        return None


def designs(curves: Sequence[Curve]) -> list[Point | None]:
    """The design of each of several new curves, with their searches run in step."""
    fixed = {c: np.array([size]) for c in curves if (size := c.scenario.capacity) is not None}
    sought = [curve for curve in curves if curve not in fixed and _floor_above_limit(curve) is None]
    wanted = fixed | {curve: _first_guesses(curve) for curve in sought}
    while wanted:
        evaluate_together(wanted)
        trials = {curve: curve.worth_trying(requirement(curve.scenario)) for curve in sought}
        wanted = {curve: capacities for curve, capacities in trials.items() if capacities.size}
        sought = list(wanted)
    return [if_any(design, curve) for curve in curves]


def cheapest(curve: Curve, least: int = 0) -> Point | None:
    """The least cost per year over all whole capacities from `least`, or None without both costs.

    As the depot grows its spares cost more and the waiting less. So nothing between two known
    capacities can cost less than the spares just above the lower plus the waiting of the upper,
    and most gaps need no look. Launches and their mass follow the demand, from one to the other.
    """
    scenario = curve.scenario
    if not priced(scenario):
        return None
    types = curve.system.types
    least_slot = float(types.cost_per_year.min()) if types else scenario.spare_cost or 0

    def lowest_between(low: int, high: int) -> float:
        upper = costs_of(scenario, points[high])
        lower = (
            costs_of(scenario, points[low])
            if low in points
            else Costs(least_slot * low, 0, 0, 0, 0)
        )
        flown = min(lower.launches, upper.launches) + min(lower.launched_mass, upper.launched_mass)
        return lower.spares + least_slot + upper.servicers + flown + upper.waiting

    wanted = [np.array([least, MAX_CAPACITY])]
    while wanted:
        curve.at(np.concatenate(wanted))
        known = curve.known[curve.known >= least]
        points = {point.capacity: point for point in curve.points(known)}
        if not points:
            return None
        costs = {capacity: point.cost_per_year or 0.0 for capacity, point in points.items()}
        best = min(costs, key=costs.__getitem__)
        wanted = [
            spread(low + 1, high - 1, 5)
            for low, high in pairwise(known.tolist())
            if high > low + 1
            and high in costs
            and lowest_between(low, high) < costs[best] * (1 - 1e-12)
        ]
    if not curve.extremes:
        return points[best]
    hopeful = curve.extremes[0].points(
        np.union1d(known, spread(max(best - 99, least), best + 99, 200))
    )
    rivals = [p.capacity for p in hopeful if (p.cost_per_year or 0) < costs[best]] or [best]
    span = min(rivals[0], best), max(rivals[-1], best)
    return replace(points[best], too_close_to_call=span if span[0] < span[1] else None)


def cheapest_from(curve: Curve, of_all: Point | None, smallest: Point | None) -> Point | None:
    """The cheapest depot that is no worse than `smallest`, given `of_all` from `cheapest`."""
    if of_all is None or smallest is None:
        return None
    least = smallest.capacity
    if curve.system.varied and curve.point(least) != replace(smallest, types=None):
        [on_curve] = curve.smallest([_as_good_as(smallest)])
        found = (smallest, None if on_curve is None else cheapest(curve, on_curve))
        return min(filter(None, found), key=lambda point: point.cost_per_year or 0)
    return of_all if of_all.capacity >= least else cheapest(curve, least)


def _as_good_as(point: Point) -> Test:
    return lambda each: (each.wait_hours <= point.wait_hours) & (each.fill_rate >= point.fill_rate)
