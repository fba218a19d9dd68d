"""Demand that one stockout holds back is missing from the next: Eqs. L10 and L11."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import gammainc

from oos_core.arrays import Floats, Ints
from oos_core.models.refined.resupply.counts import beyond, mean
from oos_core.models.refined.resupply.orders import Orders
from oos_core.models.refined.resupply.outlook import Outlook
from oos_core.system import Launches

_MOST_COUNTS = 400


class Cycle(NamedTuple):
    hours: float  # between deliveries, less the chances that find nothing to order
    remaining_hours: float  # from a moment in a stockout to the next delivery
    felt_hours: float  # L′ in Eq. L10


def cycle_of(
    launches: Launches, orders: Orders, demand_per_hour: float, counted: float, burst: float
) -> Cycle:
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
    return Cycle(hours, remaining, hours * float(within @ [counted, 1 - counted]))


def mean_outlook(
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
        np.vecdot(chances, values[rows])
        for values in (outlook.loss, outlook.missed, outlook.runs_out)
    )
    return loss, missed, runs_out
