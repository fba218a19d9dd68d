"""The simulated system as anyone would write it in SimPy: a yardstick, and a second opinion.

It shares nothing with the simulator but the phasing manoeuvre.
"""

import math
import random
from collections.abc import Generator
from functools import cache
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np
import simpy
from simpy.resources.resource import Request

from oos_core.inputs.building import fleet_of
from oos_core.inputs.scenario import Scenario
from oos_core.system.orbits import phasing

Process = Generator[simpy.Event, Any, None]
# Fixed dates are this much further apart, so that whatever falls due on one comes first.
NUDGE_HOURS = 1e-7


class Job(NamedTuple):
    """A failure that has a spare."""

    longitude_deg: float
    repaired: simpy.Event


class Tour(NamedTuple):
    stops: int
    hours: float  # with the turnaround
    delta_v_m_s: float


class Run(NamedTuple):
    waits: list[float]
    launch_hours: list[float]
    tours: list[Tour]  # only with several spares a trip


def simpy_run(scenario: Scenario, capacity: int, hours: float) -> Run:
    """One run of `hours` from a full depot. No module fails after the scenario's horizon."""
    fleet, depot_deg = fleet_of(scenario), scenario.depot
    longitudes_deg = fleet.longitudes_deg.tolist()
    cumulative_shares = list(accumulate(fleet.shares.tolist()))
    horizon = scenario.horizon or math.inf
    draw = random.Random(scenario.seed)
    env = simpy.Environment()
    servicers = simpy.Resource(env, scenario.servicers)
    spares = simpy.Container(env, init=capacity)
    jobs = simpy.Store(env)
    run = Run([], [], [])
    backlog = 0  # failures that no servicer has left for
    held = capacity  # on the shelf or on the way

    @cache
    def leg(from_deg: float, to_deg: float) -> tuple[float, float]:
        (hours,), (delta_v,) = phasing(np.array([from_deg - to_deg]), scenario.max_dv)
        return float(hours), float(delta_v)

    round_trips = [(leg(depot_deg, each)[0], leg(each, depot_deg)[0]) for each in longitudes_deg]

    def module_served_alone() -> Process:
        nonlocal backlog, held
        while True:
            yield env.timeout(draw.expovariate(1 / scenario.mtbf))
            if (failed_at := env.now) > horizon:
                return
            backlog += 1
            out_hours, home_hours = draw.choices(round_trips, cum_weights=cumulative_shares)[0]
            request = servicers.request()
            yield request
            yield spares.get(1)
            backlog -= 1
            held -= 1
            yield env.timeout(out_hours + scenario.repair)
            run.waits.append(env.now - failed_at)
            env.process(fly_home(request, home_hours))

    def fly_home(request: Request, home_hours: float) -> Process:
        yield env.timeout(home_hours + scenario.turnaround)
        servicers.release(request)

    def module_served_on_tours() -> Process:
        nonlocal backlog
        while True:
            yield env.timeout(draw.expovariate(1 / scenario.mtbf))
            if (failed_at := env.now) > horizon:
                return
            backlog += 1
            job = Job(draw.choices(longitudes_deg, cum_weights=cumulative_shares)[0], env.event())
            yield spares.get(1)
            jobs.put(job)
            yield job.repaired
            run.waits.append(env.now - failed_at)

    def dispatcher() -> Process:
        nonlocal backlog, held
        while True:
            request = servicers.request()
            yield request
            first = yield jobs.get()
            load = [first, *jobs.items[: scenario.carry - 1]]
            del jobs.items[: scenario.carry - 1]
            backlog -= len(load)
            held -= len(load)
            env.process(tour(request, best_route(load) if len(load) > 1 else load))

    def best_route(load: list[Job]) -> list[Job]:
        east = sorted(load, key=lambda job: (job.longitude_deg - depot_deg) % 360)
        west = sorted(load, key=lambda job: (depot_deg - job.longitude_deg) % 360)
        return west if travel_waits(west) < travel_waits(east) - 1e-6 else east

    def travel_waits(route: list[Job]) -> float:
        places = [depot_deg, *(job.longitude_deg for job in route)]
        return sum(accumulate(leg(*pair)[0] for pair in pairwise(places)))

    def tour(request: Request, route: list[Job]) -> Process:
        left_at, here_deg, burnt_m_s = env.now, depot_deg, 0.0
        for job in route:
            leg_hours, delta_v = leg(here_deg, job.longitude_deg)
            yield env.timeout(leg_hours + scenario.repair)
            job.repaired.succeed()
            here_deg, burnt_m_s = job.longitude_deg, burnt_m_s + delta_v
        leg_hours, delta_v = leg(here_deg, depot_deg)
        yield from fly_home(request, leg_hours)
        run.tours.append(Tour(len(route), env.now - left_at, burnt_m_s + delta_v))

    def launches() -> Process:
        nonlocal held
        fixed = scenario.schedule == "fixed"
        while True:
            yield env.timeout(
                scenario.interval + NUDGE_HOURS
                if fixed
                else draw.expovariate(1 / scenario.interval)
            )
            order = capacity - held + (backlog if scenario.resupply == "backorder" else 0)
            order = min(order, scenario.rocket or order)
            if order >= scenario.min_load or (order > 0 and backlog > held):
                held += order
                run.launch_hours.append(env.now)
                env.process(deliver(order))

    def deliver(order: int) -> Process:
        nonlocal held
        yield env.timeout(scenario.lead)
        if scenario.launch_success == 1 or draw.random() < scenario.launch_success:
            yield spares.put(order)
        else:
            held -= order

    for _ in range(scenario.n):
        env.process(module_served_alone() if scenario.carry == 1 else module_served_on_tours())
    if scenario.carry > 1:
        env.process(dispatcher())
    env.process(launches())
    env.run(until=hours)
    return run


def simpy_waits(scenario: Scenario, capacity: int, hours: float) -> list[float]:
    """The waits that end within one run of `hours` from a full depot."""
    return simpy_run(scenario, capacity, hours).waits
