"""What the servicers and the rockets can carry."""

import math
import tracemalloc
from itertools import accumulate, combinations_with_replacement

import numpy as np
import pytest

from oos_core import Scenario
from oos_core.inputs.building import fleet_of, system_of
from oos_core.system.fleet import Fleet, Satellite
from oos_core.system.orbits import phasing

LOPSIDED = Fleet((Satellite("A", -100, 1), Satellite("B", 12, 6), Satellite("C", 75.5, 2)))


def enumerated_travel_hours(scenario):
    fleet, mean = fleet_of(scenario), 0.0
    for stops in combinations_with_replacement(range(len(fleet.satellites)), scenario.carry):
        orders = math.factorial(len(stops)) / math.prod(map(math.factorial, np.bincount(stops)))
        ways = []
        for way in (1, -1):
            route = sorted(
                fleet.longitudes_deg[list(stops)],
                key=lambda longitude, way=way: way * (longitude - scenario.depot) % 360,
            )
            trails = -np.diff([scenario.depot, *route, scenario.depot])
            hours = phasing(trails, scenario.max_dv).hours
            ways.append((round(sum(accumulate(hours[:-1])), 6), -way, hours.sum()))
        mean += orders * fleet.shares[list(stops)].prod() * min(ways)[2]
    return mean


@pytest.mark.parametrize(
    "inputs",
    [
        {"carry": 2},
        {"carry": 3, "max_dv": 100, "depot": 7},
        {"carry": 4, "max_dv": 50},
        {"carry": 7, "fleet": LOPSIDED, "max_dv": 200},
        {"carry": 20, "fleet": LOPSIDED, "depot": 12},
    ],
)
def test_load_is_that_of_full_tours(inputs):
    scenario = Scenario(n=400, servicers=3, turnaround=24, **inputs)
    tour_hours = enumerated_travel_hours(scenario) + 4 * scenario.carry + 24
    expected = 400 / 20_000 * tour_hours / scenario.carry / 3
    assert system_of(scenario).load == pytest.approx(expected, rel=0.02)


def test_a_trip_is_never_fuller_than_there_are_modules():
    assert system_of(Scenario(n=2, carry=20)).load == system_of(Scenario(n=2, carry=2)).load
    assert system_of(Scenario(n=1, carry=20)).load == system_of(Scenario(n=1)).load


def test_hops_among_the_largest_fleet_are_right_and_held_one_table_at_a_time():
    tracemalloc.start()
    for limit in (None, 300):
        scenario = Scenario(satellites=2_000, max_dv=limit)
        row = system_of(scenario).trips.tours.hops.hours[1_999].copy()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    longitudes = fleet_of(scenario).longitudes_deg
    assert np.array_equal(row, phasing(longitudes[1_999] - longitudes, 300).hours)
    assert peak < 60e6


def test_what_rockets_can_deliver():
    limited = Scenario(interval=500, rocket=10, launch_success=0.9)
    assert system_of(limited).launches.most_spares_per_hour == pytest.approx(9 / 500)
    assert system_of(Scenario(launch_success=0.9)).launches.most_spares_per_hour == math.inf
