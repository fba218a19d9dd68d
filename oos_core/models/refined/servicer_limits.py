"""Where the model for several servicers, or a turnaround, leaves a design to simulation.

Each rule sizes one effect that the derivation leaves out. Its limit is measured, by
benchmarks/servicers_error.py, and changes no answer.
"""

import math

from oos_core.models.queueing import no_stockouts
from oos_core.models.shared_queue import is_papers_queue, service_variation, shared_queue
from oos_core.system import System


def declines(system: System, fill_rate: float, utilisation: float) -> list[str]:
    """A short phrase for each reason that the wait may be 5% out, or the fill rate 0.015."""
    return [] if is_papers_queue(system) else doubts(system, fill_rate, utilisation)


def doubts(system: System, fill_rate: float, utilisation: float) -> list[str]:
    """The same for any queue, even the paper's."""
    modules, launches, trip_hours = system.modules, system.launches, system.mean_service_hours
    least_hours, demand = no_stockouts(system)
    # The design's wait, as shares. With instant service all of it is for spares.
    stockouts, queueing = 1.0, 0.0
    if utilisation > 0:
        demand = utilisation * system.servicers.count / trip_hours
        wait_hours = max(modules.count / demand - modules.mtbf_hours, least_hours, 1e-300)
        stockouts = 1 - least_hours / wait_hours
        queueing = shared_queue(system).queueing_hours / wait_hours
    missed, idle = 1 - fill_rate, max(1 - utilisation, 0)
    load, variation = min(system.load, 1), service_variation(system)
    down = least_hours / (least_hours + modules.mtbf_hours)
    lifetimes = launches.lead_hours / modules.mtbf_hours
    trip_share = trip_hours / (trip_hours + launches.interval_hours)
    overlap = math.sqrt(queueing) * trip_share / (1 + demand * launches.interval_hours * idle)
    # With one servicer, or none ever free, Eq. S4 has no part in the wait.
    shared = system.servicers.count > 1 and idle > 1e-4 and queueing > 0

    reasons = {
        "few modules are working at a time, and trips are long": (
            (modules.count < 5 and trip_hours > 0.1 * modules.mtbf_hours)
            or missed * trip_share > 0.008 * modules.count * (1 - down)
        ),
        "the fill rate is low for such busy servicers": (
            (fill_rate < 0.5 and load > 0.4 and idle > 1e-4)
            or missed * math.sqrt(stockouts) * load**2 > 0.12
            or missed * stockouts * utilisation > 0.5 * max(idle, 0.02)
        ),
        "the fill rate is low, and many modules are down even with spares in stock": (
            missed * down * (math.sqrt(stockouts) + lifetimes) > 0.02
        ),
        "the lead time is long beside the MTBF": (
            lifetimes > 5
            or lifetimes * (missed + stockouts * load**2 / 3) > 0.4
            or (load > 0.95 and lifetimes * missed > 0.07)
        ),
        "stockouts are brief, and overlap the wait for a servicer": (
            stockouts * overlap > (0.02 if idle > 0.15 else 0.014)
        ),
        "a few trips are far longer than the rest": (
            (stockouts + missed) * variation * load**2 > 0.2
            or (variation - 1) * stockouts * load > 0.3
            or (variation - 1) * down * min(lifetimes, 1) > 0.1
            or (shared and queueing * max(variation - 1.5, 2 * (skew(system) - 1.2)) > 0.2)
        ),
    }
    return [reason for reason, holds in reasons.items() if holds]


def skew(system: System) -> float:
    """E[S]·E[S³]/E[S²]²: 1 for trips of one length, and 1.5 for exponential ones."""
    hours, shares = system.service_hours / system.mean_service_hours, system.service_shares
    return float(shares @ hours**3 / (shares @ hours**2) ** 2)
