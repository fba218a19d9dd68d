"""An uncertain MTBF: the band, the chance of meeting a requirement, and sizing to a confidence."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import lognorm, norm

from oos_core import Refusal, Scenario, simulate, solve
from oos_core.inputs.depots import built
from oos_core.studies.designs import instant_designs
from tests.samples import three_types


def mtbf_of(scenario):
    return lognorm(np.log(scenario.mtbf_factor) / norm.ppf(0.95), scale=scenario.mtbf)


def certain(scenario, mtbf):
    return replace(scenario, mtbf=mtbf, mtbf_factor=1, confidence=0.5)


def test_a_factor_alone_changes_no_design():
    plain, unsure = solve(Scenario()), solve(Scenario(mtbf_factor=2))
    assert (unsure.design, unsure.curve) == (plain.design, plain.curve)
    assert (plain.band, plain.chance_of_meeting_requirement) == (None, None)


@pytest.mark.parametrize("model", ["published", "refined"])
def test_the_band_is_the_curve_at_twice_and_at_half_the_mtbf(model):
    band = {each.capacity: each for each in solve(Scenario(mtbf_factor=2, model=model)).band}
    for capacity in (15, 17, 25):
        low, high = (
            solve(Scenario(mtbf=mtbf, capacity=capacity, model=model)).design.wait_hours
            for mtbf in (40_000, 10_000)
        )
        assert (band[capacity].low_hours, band[capacity].high_hours) == pytest.approx((low, high))


@pytest.mark.parametrize(
    "inputs",
    [
        {"mtbf_factor": 2},
        {"mtbf_factor": 2, "capacity": 12, "model": "refined"},
        {"mtbf_factor": 1.3, "max_wait": 60, "confidence": 0.8, "schedule": "fixed"},
        {"mtbf_factor": 2, "modules": three_types(), "confidence": 0.9},
    ],
)
def test_the_chance_is_the_share_of_mtbfs_that_meet_the_requirement(inputs):
    scenario = Scenario(**inputs)
    solution = solve(scenario)
    depot = built(scenario, solution.design.capacity, solution.design.stock)
    mtbfs = mtbf_of(scenario).ppf((np.arange(200) + 0.5) / 200)
    points = [each.point for each in instant_designs([certain(depot, mtbf) for mtbf in mtbfs])]
    limit = scenario.max_wait
    met = [
        p is not None and (p.wait_hours <= limit if limit else p.fill_rate >= 0.95) for p in points
    ]
    assert solution.chance_of_meeting_requirement == pytest.approx(np.mean(met), abs=0.004)


@pytest.mark.parametrize("confidence", [0.6, 0.9, 0.99])
def test_the_depot_is_the_smallest_with_that_confidence(confidence):
    scenario = Scenario(mtbf_factor=2, confidence=confidence, model="refined")
    solution = solve(scenario)
    capacity = solution.design.capacity
    assert (
        capacity == solve(certain(scenario, mtbf_of(scenario).ppf(1 - confidence))).design.capacity
    )
    assert solution.design == solve(Scenario(capacity=capacity, model="refined")).design
    assert instant_designs([scenario])[0].point == solution.design
    assert simulate(scenario, runs=2).capacity == capacity
    smaller = solve(replace(scenario, capacity=capacity - 1))
    assert (
        smaller.chance_of_meeting_requirement < confidence <= solution.chance_of_meeting_requirement
    )
    assert any("falls short of the confidence" in line for line in smaller.warnings)


def test_one_factor_scales_every_type_and_the_list_stays_as_built():
    scenario = Scenario(modules=three_types(), mtbf_factor=2)
    solution = solve(scenario)
    stocked = three_types().stocked(solution.design.stock)
    halved = tuple(replace(each, mtbf_hours=each.mtbf_hours / 2) for each in stocked.types)
    there = solve(Scenario(modules=replace(stocked, types=halved), model="refined")).design
    [edge] = [each for each in solution.band if each.capacity == solution.design.capacity]
    assert edge.high_hours == pytest.approx(there.wait_hours)


def test_the_cheapest_that_meets_the_requirement_does_so_with_the_confidence():
    scenario = Scenario(mtbf_factor=2, confidence=0.9, spare_cost=1e5, wait_cost=10)
    needed = solve(scenario).design.capacity
    for each in (scenario, replace(scenario, capacity=12)):
        assert solve(each).cheapest_meeting_requirement.capacity == needed > 17


def test_a_wait_that_a_short_mtbf_rules_out_is_refused_with_that_mtbf():
    with pytest.raises(Refusal, match=r"asks for an MTBF of 5,000\.0 h\. No depot gives"):
        solve(Scenario(mtbf_factor=4, confidence=0.95, max_wait=35))


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"confidence": 0.9}, "only with an uncertain MTBF"),
        ({"mtbf": 8e6, "mtbf_factor": 2}, "is held within that range"),
        ({"mtbf": 4_000, "mtbf_factor": 3}, "The chance of an overload is"),
    ],
)
def test_what_the_uncertainty_cannot_do_is_said(inputs, words):
    assert any(words in line for line in solve(Scenario(**inputs)).warnings)


@pytest.mark.slow
def test_simulation_gives_the_band_and_the_chance_where_no_formula_does():
    scenario = Scenario(mtbf_factor=1.5, confidence=0.8, lead=500, interval=300)
    formula, simulated = (solve(replace(scenario, model=m)) for m in ("refined", "simulated"))
    assert simulated.design.capacity == formula.design.capacity
    assert simulated.chance_of_meeting_requirement == pytest.approx(
        formula.chance_of_meeting_requirement, abs=0.04
    )
    expected = {each.capacity: each.high_hours for each in formula.band}
    assert [each.high_hours for each in simulated.band] == pytest.approx(
        [expected[each.capacity] for each in simulated.band], rel=0.06
    )
