"""What the repair queue does when backorders hold modules out of it."""

import math
from typing import NamedTuple

import numpy as np

from oos_core.arrays import Floats, Ints
from oos_core.models.queueing import service_gap
from oos_core.system import System

# Every whole number at first, then steps of a tenth, out to the largest fleet.
_OFFSETS = np.unique(np.rint(np.geomspace(1, 10_001, 100))) - 1
# The backlog's terms shrink at least as fast as ρ^k, so only a saturated servicer needs more.
_MOST_BACKLOG_TERMS = 30


class Queue(NamedTuple):
    """The no-stockout queue of N − b modules, for b = 0 … N backorders."""

    demand_per_hour: Floats  # λ_b
    idle: Floats  # P₀(b)
    blocking_loss: Floats  # c_b in Eq. R2
    drained: Floats  # F_b in Eq. R3


def queue_by_backorders(system: System) -> Queue:
    """Eqs. 3–5 for every smaller fleet, and Eqs. R2 and R3 from them."""
    modules = np.arange(system.modules.count, -1, -1)
    load_each = system.mean_service_hours / system.modules.mtbf_hours
    weight = modules * np.exp(_log_queue_sum(system, modules))
    idle = 1 / (1 + load_each * weight)
    working = weight * idle
    busy = load_each * working
    # A geometric tail with the right mean stands in for the queue's length.
    tail_ratio = 1 - busy / np.maximum(modules - working, busy + 1e-300)
    return Queue(
        demand_per_hour=working / system.modules.mtbf_hours,
        idle=idle,
        blocking_loss=1 - weight / weight[0],
        drained=np.maximum(1 - busy * tail_ratio ** modules[::-1], 0),
    )


def _log_queue_sum(system: System, modules: Ints) -> Floats:
    """The log of the sum in Eq. 4, for fleets of each size in `modules`.

    It bends sharply only at the size that saturates the servicer, so it is interpolated between
    sizes that crowd there. Terms past the first 12√N matter only where the servicer is never idle.
    """
    saturating = round(system.modules.count / max(system.offered_load, 1))
    sizes = np.unique(np.clip(saturating + np.append(-_OFFSETS, _OFFSETS), 1, system.modules.count))
    i = np.arange(1, min(system.modules.count, 12 * math.isqrt(system.modules.count)) + 1)
    gap = np.minimum(service_gap(system, i.size), 1 - 1e-16)
    ratios = gap / (1 - gap) / i * (sizes[:, None] - i)
    log_terms = np.log(np.maximum(ratios, 1e-300)).cumsum(axis=1)
    terms = np.exp(np.clip(log_terms, -600, 600)) * (ratios > 0)
    return np.interp(modules, sizes, np.log1p(terms.sum(axis=1)))


def backlog_hours(system: System, demand_per_hour: float) -> list[float]:
    """The mean of each term of Z, the time spent clearing earlier deliveries: Eq. R4."""
    hours, shares = system.service_hours, system.service_shares
    launch_rate = 1 / system.launches.interval_hours
    terms: list[float] = []
    rate, weight = launch_rate, 1.0  # θ_k, and its derivative in θ_0
    while weight > 1e-3 and len(terms) < _MOST_BACKLOG_TERMS:
        gaps = shares * -np.expm1(-rate * hours)
        exponent = demand_per_hour * float(gaps.sum())  # ψ
        slope = demand_per_hour * float((shares - gaps) @ hours)  # ψ′
        queueing = (exponent / rate - slope) / (rate - exponent)
        rate = launch_rate + exponent
        terms.append(weight * max(queueing + slope / rate, 0))
        weight *= slope
    return terms
