"""How often the depot runs short under a launch policy, and the demand lost: Eqs. L10–L12."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import expit, gammainc

from oos_core.arrays import Floats, Ints
from oos_core.models.refined.resupply.counts import at_least, beyond, mean
from oos_core.models.refined.resupply.orders import Orders, orders_of
from oos_core.models.refined.resupply.outlook import Outlook, outlook_of
from oos_core.models.refined.servicer import Queue, burst_relief, narrowing, queue_by_backorders
from oos_core.models.shared_queue import service_variation
from oos_core.system import Launches, System

# What is worked out once for a whole curve is worked out for a depot that is empty this often.
_TYPICAL_MISSES = 0.1
# Capacities are solved at these chances of running out, and interpolated between.
_MISSES = expit(-np.concatenate([np.arange(-7, 0, 0.5), np.arange(0, 7, 0.125), np.arange(7, 26)]))
_EVEN_STEPS = np.linspace(0, 1, 12)
_MOST_COUNTS = 400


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
    variance_in = partial(_variance, system, queue, demand_per_hour)
    orders = orders_of(launches, demand_per_hour, variance_in)
    outstanding = np.append(orders.outstanding, np.zeros(launches.least_spares + 2)) + 1e-30
    empty = at_least(outstanding)
    backorders = beyond(empty) + 1e-30
    typical = max(int(np.argmax(empty <= _TYPICAL_MISSES)) - 1, 0)
    burst = backorders[typical] / empty[typical]

    queue = _in_bursts(system, queue, burst / demand_per_hour)
    outlook = outlook_of(system, queue, orders, orders.outstanding[typical:])
    # The share of cycles that a lost failure would lengthen. In the rest the date decides.
    counted = min(orders.stops[-2] * demand_per_hour * launches.interval_hours, 1)
    cycle = _cycle_of(launches, orders, demand_per_hour, counted, burst)

    capacities = np.searchsorted(-empty, -_MISSES)
    first = launches.least_spares - 1
    below = first + (_EVEN_STEPS * (capacities[_MISSES > 0.4][-1] - first)).astype(np.int64)
    capacities = np.unique(np.concatenate([below, capacities, [first + 1]]).clip(first, empty.size - 2))
    # Slower demand also leaves less to be lost and ordered again.
    felt = demand_per_hour * (cycle.felt_hours - launches.lead_hours) + mean(orders.left)
    loss, missed, runs_out = _means(orders, outlook, capacities, typical, felt)

    drawn = np.maximum(capacities - counted * first, 0)
    usual, rushed = _drained(system, queue, outlook.busy, backorders, capacities, drawn, demand_per_hour)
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


def _variance(system: System, queue: Queue, demand_per_hour: float, hours: float) -> float:
    """Of the failures in so many hours, which the servicers' queue evens out: Eq. S7."""
    working = demand_per_hour * system.modules.mtbf_hours
    response = min((1 - queue.demand_per_hour[1] / queue.demand_per_hour[0]) * working, 1)
    expected = demand_per_hour * hours
    return float(expected / (1 + expected * narrowing(system, demand_per_hour, response, hours)))


def _in_bursts(system: System, queue: Queue, burst_hours: float) -> Queue:
    """The tables for a delivery that frees so many hours' backorders, in place of one gap's."""
    if system.servicers.count == 1:
        return queue
    demand = queue.demand_per_hour
    relief = burst_relief(system, demand, demand * burst_hours)
    relief /= burst_relief(system, demand, demand * system.launches.interval_hours)
    return queue._replace(idle=queue.idle * relief, blocking_loss=queue.blocking_loss / relief)


class _Cycle(NamedTuple):
    hours: float  # between deliveries, less the chances that find nothing to order
    remaining_hours: float  # from a moment in a stockout to the next delivery
    felt_hours: float  # L′ in Eq. L10


def _cycle_of(
    launches: Launches, orders: Orders, demand_per_hour: float, counted: float, burst: float
) -> _Cycle:
    """Demand lost in an earlier stockout is felt only if it would still be outstanding."""
    interval, steady = launches.interval_hours, launches.schedule.steady_share
    hours = interval * (1 + float(orders.stops[1:-1].sum()))
    gathering = (launches.least_spares - 1) / demand_per_hour
    spread = (1 - steady) * interval**2 + counted * (
        gathering / demand_per_hour + steady * min(interval, gathering) ** 2 / 12
    )
    remaining = max(burst / demand_per_hour, (1 - steady) * interval, 1e-9)
    remaining = min(remaining, (hours + spread / hours) / 2)

    cycles = launches.lead_hours / hours
    earlier = np.arange(int(cycles + 6 * math.sqrt(cycles)) + 8)
    lags = np.array([[gathering], [0]])
    means = earlier * hours + remaining + lags
    variances = earlier * spread + remaining**2 + lags / demand_per_hour
    within = gammainc(means**2 / variances, launches.lead_hours * means / variances).sum(axis=1)
    return _Cycle(hours, remaining, hours * float(within @ [counted, 1 - counted]))


def _means(
    orders: Orders, outlook: Outlook, capacities: Ints, typical: int, felt_demand: float
) -> tuple[Floats, Floats, Floats]:
    """The outlook's loss, misses and time with no stock, over the levels left: Eq. L11."""
    left, counts = orders.left, np.arange(orders.left.size)
    last_row = outlook.loss.size - 1
    losses = outlook.loss[np.clip(counts - typical + outlook.most_stock, 0, last_row)] + 1e-200
    local_variance = beyond((counts - mean(left)) * left) @ losses / (left @ losses)
    power = felt_demand / local_variance if local_variance > 0 else 0.0
    log_ratios = max(power, 0) * np.log1p(-outlook.loss)
    log_weights = np.append(0, log_ratios.cumsum())
    log_weights[-1] -= 1_000  # no more than N modules can wait

    if left.size > _MOST_COUNTS:
        least = int(np.argmax(left > 1e-14))
        starts = np.arange(least, left.size, -(-(left.size - least) // _MOST_COUNTS))
        totals, left = np.add.reduceat(left * counts, starts), np.add.reduceat(left, starts)
        counts = np.maximum(np.rint(totals / (left + 1e-300)).astype(np.int64), starts)
    rows = np.clip(counts + (outlook.most_stock - capacities[:, None]), 0, last_row + 1)
    log_chances = np.log(left + 1e-300) + log_weights[rows]
    rows = np.minimum(rows, last_row)
    chances = np.exp(np.maximum(log_chances - log_chances.max(axis=1, keepdims=True), -200))
    chances /= chances.sum(axis=1, keepdims=True)
    loss, missed, runs_out = (
        np.vecdot(chances, values[rows]) for values in (outlook.loss, outlook.missed, outlook.runs_out)
    )
    return loss, missed, runs_out


def _drained(
    system: System,
    queue: Queue,
    busy: float,
    backorders: Floats,
    capacities: Ints,
    drawn: Floats,
    demand_per_hour: float,
) -> tuple[Floats, Floats]:
    """The mean of F in a stockout: as in Eq. R3, and after the rush that caused it, Eq. L12.

    `drawn` counts the spares that go in that rush.
    """
    still_busy, still_queueing = 1 - queue.drained[:2]
    if min(still_busy, still_queueing) < 1e-9:
        return np.ones(capacities.size), np.ones(capacities.size)
    ratio = np.minimum(backorders[capacities + 1] / backorders[capacities], 1 - 1e-9)
    rush = backorders[np.maximum(capacities - 1, 0)] / backorders[capacities]
    failures = drawn + (1 + ratio) / (1 - ratio)
    served = (drawn + 1e-9) / failures
    slack = -np.log(busy * rush * served)
    after_lead = np.maximum(1 - demand_per_hour * system.launches.lead_hours / failures, 0)
    scatter = (service_variation(system) + after_lead) / (drawn + 1)
    # The mean of the slack's positive part, as a share of the usual slack.
    power = (slack + np.sqrt(slack**2 + 2 / math.pi * scatter)) / 2 / -math.log(busy)

    def drained(busy_power: Floats | float, tail_power: Floats | float) -> Floats:
        tail = min(still_queueing / still_busy, 1) ** tail_power
        left: Floats = still_busy**busy_power * tail * ((1 - ratio) / (1 - ratio * tail)) ** 2
        return np.maximum(1 - left, 1e-9)

    return drained(1, 1), drained(power, power * served)
