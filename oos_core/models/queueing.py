"""The finite-source queue M/G/1/N/N: Eqs. 3–6. Other servicers are left to `shared_queue`."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from oos_core.arrays import Floats
from oos_core.models.shared_queue import is_papers_queue, shared_queue
from oos_core.system import System

# Beside a term this many times as large, another is lost in rounding.
_SWAMPING = 1e20


def time_in_system(
    modules: Floats | int,
    mtbf_hours: Floats | float,
    mean_service_hours: Floats,
    transform_gap: Callable[[int], Floats],
) -> Floats:
    """Mean queueing plus service time, for each of a batch of service-time distributions.

    `transform_gap(m)` gives 1 − LST(iα) for i = 1 … m, along its last axis.

    With 1 + σ for the sum in Eq. 4, Eqs. 3 and 6 become N·E[S] − MTBF·σ/(1 + σ), which does not
    subtract two numbers near the MTBF. The sum's terms soon vanish or swamp it, so few are needed.
    """
    others = np.asarray(modules - 1)[..., None]
    most = int(others.max())
    count = min(most, 64)
    while count:
        i = np.arange(1, count + 1)
        gap = np.minimum(transform_gap(count), 1 - 1e-16)
        ratios = gap / (1 - gap) * ((others + 1 - i) / i)
        with np.errstate(over="ignore"):
            terms = np.maximum(ratios, 1e-300).cumprod(axis=-1)
            sigma = np.minimum(terms.sum(axis=-1), _SWAMPING)
        vanish = terms[..., -1] <= terms[..., 0] / _SWAMPING
        if count == most or (vanish | (sigma == _SWAMPING)).all():
            total = modules * mean_service_hours - mtbf_hours * sigma / (1 + sigma)
            return np.maximum(total, mean_service_hours)
        count = min(most, 3 * count)
    return mean_service_hours


def service_gap(system: System, count: int) -> Floats:
    """1 − LST of the whole trip at θ = α … `count`·α.

    Both legs go to one satellite, so they are not independent as Eq. 15 is printed.
    """
    rates = np.arange(1, count + 1) / -system.modules.mtbf_hours
    return system.service_shares @ -np.expm1(system.service_hours[:, None] * rates)


class NoStockouts(NamedTuple):
    """The queue with an endless depot."""

    wait_hours: float  # E[W]: the floor under every design
    demand_per_hour: float  # λ, from Eq. 6


def resting_hours(system: System) -> float:
    """How long a repaired module is taken not to fail: in Eq. 6, until its servicer is home."""
    return system.trips.mean_inbound_hours if is_papers_queue(system) else 0.0


@lru_cache(maxsize=64)
def no_stockouts(system: System) -> NoStockouts:
    modules, inbound_hours = system.modules, system.trips.mean_inbound_hours
    if not is_papers_queue(system):
        queueing_hours = shared_queue(system).queueing_hours
        wait_hours = queueing_hours + system.trips.mean_outbound_hours + modules.repair_hours
        return NoStockouts(wait_hours, modules.count / (modules.mtbf_hours + wait_hours))
    [hours] = time_in_system(
        modules.count,
        modules.mtbf_hours,
        np.array([system.mean_service_hours]),
        lambda count: service_gap(system, count)[None],
    )
    wait_hours = float(hours) - inbound_hours
    cycle_hours = modules.mtbf_hours + wait_hours + inbound_hours
    return NoStockouts(wait_hours, modules.count / cycle_hours)
