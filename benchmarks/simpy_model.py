"""The simulated system as anyone would write it in SimPy: a yardstick, and a second opinion."""

import random
from collections.abc import Generator
from itertools import accumulate

import simpy

from oos_core.inputs.scenario import Scenario, system_of

Process = Generator[simpy.Event, object, None]


def simpy_waits(scenario: Scenario, capacity: int, hours: float) -> list[float]:
    """The waits that end within one run of `hours` from a full depot."""
    trips = system_of(scenario).trips
    legs = list(zip(trips.outbound.hours.tolist(), trips.inbound.hours.tolist(), strict=True))
    cumulative_shares = list(accumulate(trips.shares.tolist()))
    draw = random.Random(scenario.seed)
    env = simpy.Environment()
    servicer = simpy.Resource(env)
    shelf = simpy.Container(env, init=capacity)
    waits: list[float] = []
    backlog = on_the_way = 0

    def module() -> Process:
        nonlocal backlog
        while True:
            yield env.timeout(draw.expovariate(1 / scenario.mtbf))
            failed_at = env.now
            backlog += 1
            outbound_hours, inbound_hours = draw.choices(legs, cum_weights=cumulative_shares)[0]
            request = servicer.request()
            yield request
            yield shelf.get(1)
            backlog -= 1
            yield env.timeout(outbound_hours + scenario.repair)
            waits.append(env.now - failed_at)
            env.process(fly_home(request, inbound_hours))

    def fly_home(request: simpy.resources.resource.Request, inbound_hours: float) -> Process:
        yield env.timeout(inbound_hours)
        servicer.release(request)

    def launches() -> Process:
        nonlocal on_the_way
        while True:
            yield env.timeout(draw.expovariate(1 / scenario.interval))
            held = shelf.level - (backlog if scenario.resupply == "backorder" else 0)
            spares = capacity - held - on_the_way
            spares = min(spares, scenario.rocket or spares)
            if spares > 0:
                on_the_way += spares
                env.process(deliver(spares))

    def deliver(spares: float) -> Process:
        nonlocal on_the_way
        yield env.timeout(scenario.lead)
        on_the_way -= spares
        yield shelf.put(spares)

    for _ in range(scenario.n):
        env.process(module())
    env.process(launches())
    env.run(until=hours)
    return waits
