import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from oos_core import Scenario
from oos_core.scenario import system_of
from oos_core.travel import phasing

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
