"""How often the depot runs short under a launch policy, and the demand lost."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from oos_core.arrays import Floats
from oos_core.models.refined.resupply.counts import at_least, beyond, mean
from oos_core.models.refined.resupply.feedback import cycle_of, mean_outlook
from oos_core.models.refined.resupply.orders import orders_of
from oos_core.models.refined.resupply.outlook import outlook_of
from oos_core.models.refined.resupply.queue import demand_variance, in_bursts, mean_drained
from oos_core.models.refined.servicer import queue_by_backorders
from oos_core.system import System

# What is worked out once for a whole curve is worked out for a depot that is empty this often.
_TYPICAL_MISSES = 0.1
# Capacities are solved at these chances of running out, and interpolated between.
_MISSES = expit(-np.r_[-7:0:0.5, 0:12:0.125, 12:26:0.5])
_EVEN_STEPS = np.linspace(0, 1, 12)


class Stockouts(NamedTuple):
    """At rising capacities, from the least load less one until the depot never runs out."""

    capacities: Floats
    missed: Floats  # one less the fill rate
    loss: Floats  # ℓ in Eq. R1
    launches_per_hour: Floats
    relief: Floats  # the log of the factor by which slower demand makes stockouts rarer
    overlap: Floats  # the share of the wait for spares that a busy servicer would have cost anyway
    narrowing: float  # the share of Poisson variance that the queue takes from a cycle's demand


def stockouts_of(system: System, demand_per_hour: float) -> Stockouts:
    """`demand_per_hour` is λ₀, the rate at which spares go while there is stock."""
    launches, queue = system.launches, queue_by_backorders(system)
    variance_in = partial(demand_variance, system, queue, demand_per_hour)
    orders = orders_of(launches, demand_per_hour, variance_in)
    outstanding = orders.outstanding
    empty = at_least(np.append(outstanding, np.zeros(launches.least_spares + 2)) + 1e-30)
    backorders = beyond(empty) + 1e-30
    typical = max(int(np.argmax(empty <= _TYPICAL_MISSES)) - 1, 0)
    burst = backorders[typical] / empty[typical]

    queue = in_bursts(system, queue, burst / demand_per_hour)
    outlook = outlook_of(system, queue, orders, outstanding[typical:])
    # The share of cycles that a lost failure would lengthen. In the rest the date decides.
    counted = min(orders.stops[-2] * demand_per_hour * launches.interval_hours, 1)
    cycle = cycle_of(launches, orders, demand_per_hour, counted, burst)

    capacities = np.searchsorted(-empty, -_MISSES)
    first = launches.least_spares - 1
    below = first + (_EVEN_STEPS * (capacities[_MISSES > 0.4][-1] - first)).astype(np.int64)
    capacities = np.unique(
        np.concatenate([below, capacities, [first + 1]]).clip(first, empty.size - 2)
    )
    # Slower demand also leaves less to be lost and ordered again.
    felt = demand_per_hour * (cycle.felt_hours - launches.lead_hours) + mean(orders.left)
    loss, missed, runs_out = mean_outlook(orders, outlook, capacities, typical, felt)

    drawn = np.maximum(capacities - counted * first, 0)
    usual, rushed = mean_drained(
        system, queue, outlook.busy, backorders, capacities, drawn, demand_per_hour
    )
    loss = np.minimum(loss * rushed / usual, 1 - 1e-12)
    stocked = np.maximum(1 - runs_out, 0)
    stocked *= (1 - loss) / (stocked + missed + 1e-300)  # Eq. R10
    # Demand lost while a burst queues is missing from the same cycle, as if the depot were larger.
    spared = demand_per_hour * cycle.hours * outlook.busy * (1 - orders.elasticity) * loss
    # Demand lost before the next load begins to gather does not put off a launch.
    in_time = 1 - (1 - outlook.busy) * math.exp(-launches.lead_hours / cycle.remaining_hours)
    whole_hours = launches.lead_hours + cycle.hours
    return Stockouts(
        capacities=capacities - _never_rising(spared),
        missed=_never_rising((missed + 1e-300) / (stocked + missed + 1e-300)),
        loss=_never_rising(loss),
        launches_per_hour=orders.launches_per_hour * (1 - loss) ** (orders.elasticity * in_time),
        relief=np.log((empty[capacities] + 1e-9) / (runs_out + 1e-9)),
        overlap=1 - np.minimum(usual, rushed),
        narrowing=1 - variance_in(whole_hours) / (demand_per_hour * whole_hours),
    )


def _never_rising(values: Floats) -> Floats:
    """From the largest capacity down, as the smallest are the least sure."""
    return np.maximum.accumulate(values[::-1])[::-1]
