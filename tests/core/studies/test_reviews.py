"""Costs, sensitivity, the trade map and placement, against brute force."""

import re
from dataclasses import replace

import numpy as np
import pytest

from oos_core import Refusal, Scenario, solve
from oos_core.studies.curve import Curve
from oos_core.studies.placement import place_depot
from oos_core.studies.sensitivity import margins, swings
from oos_core.studies.trade import Axis, trade_space
from tests.samples import four_satellites

both_models = pytest.mark.parametrize("model", ["published", "refined"])

RANGES = {
    "mtbf": np.geomspace(1e3, 1e6, 25),
    "n": np.geomspace(1, 1_000, 25).round(),
    "lead": np.linspace(0, 17_520, 25),
    "interval": np.geomspace(17_520, 168, 25),
    "fill": 1 - np.geomspace(0.2, 1e-4, 25),
}


def axis(key):
    return Axis(key, tuple(RANGES[key].tolist()))


def design(scenario, **changes):
    try:
        return solve(replace(scenario, **changes)).design
    except Refusal as refusal:
        assert re.search("no answer for a capacity|No depot gives a mean wait", str(refusal))
        return None


@both_models
@pytest.mark.parametrize(("spare_cost", "wait_cost"), [(1e5, 500), (1, 1e5), (1e7, 1), (3, 0)])
def test_cheapest_is_the_least_of_all_capacities(model, spare_cost, wait_cost):
    scenario = Scenario(model=model)
    points = filter(None, (design(scenario, capacity=capacity) for capacity in range(110)))
    costs = {
        p.capacity: spare_cost * p.capacity
        + wait_cost * 8760 * p.demand_rate_per_hour * p.wait_hours
        for p in points
    }
    cheapest = solve(replace(scenario, spare_cost=spare_cost, wait_cost=wait_cost)).cheapest
    assert cheapest.capacity == min(costs, key=costs.get)
    assert cheapest.cost_per_year == pytest.approx(min(costs.values()))


@both_models
@pytest.mark.parametrize("wait_cost", [0.3, 2, 40, 1e4])
def test_cheapest_is_exact_on_a_thinned_curve(model, wait_cost):
    scenario = Scenario(mtbf=1e5, n=1_500, interval=20_000, model=model)
    scenario = replace(scenario, spare_cost=10_000, wait_cost=wait_cost)
    best = min(Curve(scenario).points(np.arange(6_000)), key=lambda point: point.cost_per_year)
    assert solve(scenario).cheapest.capacity == best.capacity


def test_no_cost_is_assumed():
    solution = solve(Scenario(spare_cost=1))
    assert solution.cheapest is None
    assert solution.design.cost_per_year is None
    assert "both spare_cost and wait_cost" in solution.warnings[0]


@both_models
@pytest.mark.parametrize("sizing", [{}, {"max_wait": 60}, {"capacity": 9}])
def test_swings_match_solve(model, sizing):
    scenario = Scenario(model=model, **sizing)
    capacity = solve(scenario).design.capacity
    moved = swings(scenario, capacity, 0.5)
    assert [(swing.key, swing.down.value, swing.up.value) for swing in moved] == [
        ("mtbf", 10_000, 30_000),
        ("n", 25, 75),
        ("lead", 1_080, 3_240),
        ("interval", 2_426.8, 1_213.4 / 1.5),
        ("repair", 2, 6),
    ]
    for swing in moved:
        for outcome in (swing.down, swing.up):
            changed = replace(scenario, **{swing.key: outcome.value})
            built = design(changed, capacity=capacity, max_wait=None)
            assert outcome.wait_hours == pytest.approx(built.wait_hours)
            needed = design(changed, capacity=None)
            assert outcome.capacity == needed.capacity


@both_models
@pytest.mark.parametrize("sizing", [{}, {"max_wait": 120}, {"lead": 0}])
def test_a_margin_is_where_the_depot_stops_being_enough(model, sizing):
    scenario = Scenario(model=model, **sizing)
    found = {margin.key: margin.limit for margin in margins(scenario, 22)}
    assert (found["repair"] is None) == (scenario.max_wait is None)
    assert None not in [found[key] for key in ("mtbf", "n", "lead", "interval")]
    for key, limit in found.items():
        if limit is not None:
            beyond = {"mtbf": limit * 0.9999, "n": limit + 1}.get(key, limit * 1.0001 + 0.001)
            assert design(scenario, **{key: limit}).capacity <= 22
            assert design(scenario, **{key: beyond}).capacity > 22


def test_a_depot_that_is_too_small_has_no_margin():
    assert margins(Scenario(), 16) == []


@both_models
@pytest.mark.parametrize(
    ("axes", "inputs", "dropped"),
    [
        ({"x": "mtbf", "y": "lead"}, {}, {}),
        ({"x": "n", "y": "interval"}, {"max_wait": 90}, {}),
        ({"x": "fill", "y": "n"}, {"max_wait": 90}, {"max_wait": None}),
        ({"x": "interval", "y": "mtbf", "z": "wait"}, {"capacity": 17}, {}),
        ({"x": "lead", "y": "n"}, {"capacity": 17}, {"capacity": None}),
    ],
)
def test_trade_cells_match_solve(model, axes, inputs, dropped):
    scenario = Scenario(model=model, **inputs)
    space = trade_space(scenario, axis(axes["x"]), axis(axes["y"]), resize="z" not in axes)
    indices = (0, 11, 24)
    rows = space.rows(indices)
    assert sum(cell.wait_hours is not None for row in rows for cell in row) >= 60
    for index, row in zip(indices, rows, strict=True):
        for x, cell in zip(space.across.values, row, strict=True):
            there = replace(
                scenario, **dropped, **{axes["x"]: x, axes["y"]: space.up.values[index]}
            )
            expected = design(there)
            assert cell.capacity == (expected and expected.capacity)
            assert cell.wait_hours == (expected and pytest.approx(expected.wait_hours))
            assert cell.overloaded == (there.n * 49.4687 / there.mtbf >= 0.9)


@pytest.mark.parametrize(
    "scenario",
    [four_satellites(), four_satellites(max_dv=100), Scenario(satellites=77, mtbf=5_000)],
)
@pytest.mark.slow
def test_no_position_beats_the_best(scenario):
    capacity = solve(scenario).design.capacity
    longitude, wait = place_depot(scenario, capacity).best
    assert design(scenario, depot=longitude, capacity=capacity).wait_hours == pytest.approx(wait)
    for trial in np.arange(-180, 180, 0.35):
        assert Curve(replace(scenario, depot=trial)).point(capacity).wait_hours >= wait - 0.02
