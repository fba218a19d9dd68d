import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from oos_core import Scenario
from oos_core.inputs.building import system_of
from oos_core.models.queueing import no_stockouts
from oos_core.system.orbits import Legs, phasing

MU, RADIUS = 398_600.4418, 42_160.0


def by_search(trail_deg, limit):
    """The appendix's own iteration over k₂ and k₁."""
    for k2 in range(1_000):
        turns = trail_deg / 360 + k2
        burns = []
        for k1 in range(1, 2 * k2 + 4):
            axis = (turns / k1) ** (2 / 3) * RADIUS
            if axis >= (RADIUS + 6_378.137 + 10_000) / 2:
                speed = math.sqrt(MU * (2 / RADIUS - 1 / axis))
                burns.append(2000 * abs(speed - math.sqrt(MU / RADIUS)))
        if burns and min(burns) <= (limit or math.inf):
            return 2 * math.pi * turns * math.sqrt(RADIUS**3 / MU) / 3600, min(burns)
    raise AssertionError("no manoeuvre found")


@pytest.mark.parametrize(
    ("trail_deg", "limit", "hours", "delta_v"),
    [
        (36, None, 26.324, 186.5),
        (180, None, 35.896, 688.6),
        (216, None, 14.359, 1408.9),
        (324, None, 21.538, 228.0),
        (36, 100, 50.255, 97.6),
        (180, 100, 251.275, 97.6),
        (216, 100, 205.806, 95.4),
        (324, 100, 69.400, 70.7),
    ],
)
def test_known_manoeuvres(trail_deg, limit, hours, delta_v):
    legs = phasing(np.array([trail_deg]), limit)
    assert (round(legs.hours[0], 3), round(legs.delta_v_m_s[0], 1)) == (hours, delta_v)


@given(st.floats(0.11, 359.89), st.none() | st.floats(10, 100_000))
def test_closed_form_matches_the_search(trail_deg, limit):
    legs = phasing(np.array([trail_deg]), limit)
    assert (legs.hours[0], legs.delta_v_m_s[0]) == pytest.approx(by_search(trail_deg, limit))


def test_a_satellite_within_a_tenth_of_a_degree_takes_no_travel():
    hours = phasing(np.array([0, 10.1 - 10, -0.1, 360, 0.11, -0.11])).hours
    assert (hours > 0).tolist() == [False, False, False, False, True, True]


def test_the_papers_round_trip_costs_a_kilometre_a_second():
    assert round(system_of(Scenario()).trips.mean_delta_v_m_s) == 1065


def test_a_trip_may_take_any_time():
    """Two modules and one fixed trip S wait 2S − MTBF·(1 − exp(−S/MTBF)), less the way home."""
    out, back = (Legs(np.full(2, hours), np.zeros(2)) for hours in (7.25, 3.5))
    system = system_of(Scenario(n=2, mtbf=100))
    trips = replace(system.trips, shares=np.array([0.25, 0.75]), outbound=out, inbound=back)
    system = replace(system, trips=trips)
    assert system.service_hours == pytest.approx([14.75], rel=1e-8)
    expected = 2 * 14.75 + 100 * math.expm1(-0.1475) - 3.5
    assert no_stockouts(system).wait_hours == pytest.approx(expected, rel=1e-8)


def test_a_large_fleet_has_few_distinct_phasing_trips():
    assert system_of(Scenario(satellites=2_000)).service_hours.size <= 3


def test_webers_target_trailing_by_137_degrees():
    """The paper rounds the ring's radius down by 4 km, which takes 17 s off this leg."""
    legs = phasing(np.array([137.2]))
    hours = legs.hours[0] * (42_164 / RADIUS) ** 1.5
    assert (round(hours, 2), round(legs.delta_v_m_s[0])) == (33.06, 569)
