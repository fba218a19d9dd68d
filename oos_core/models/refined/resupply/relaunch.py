"""From a launch to the chance at which, if it is lost, its load flies again: Eq. L4."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import bdtrc, gammaincc, gammaln

from oos_core.arrays import Floats
from oos_core.models.refined.resupply.counts import convolved, tidied, visits

_CHANCES_AT_ONCE = 64
# Abate and Whitt's inversion of a Laplace transform, whose error is about exp(−_DAMPING).
_DAMPING = 20.0
_AVERAGED_TERMS = 14
_MOST_PLAIN_TERMS = 50


class Relaunch(NamedTuple):
    """Means over that time, had no other launch been lost. Time is counted in mean gaps."""

    left: Floats  # the gaps that begin with 0 … Q − 1 spares not ordered
    fresh: Floats  # the chances of each number of new orders that join the lost load
    launches: float  # the relaunch among them
    mean_square_gaps: float


def on_fixed_dates(gap: Floats, gap_demand: float, lead_gaps: float, least: int) -> Relaunch:
    """The loss is known in time for the first date that is a lead time or more away."""
    dates = max(math.ceil(lead_gaps - 1e-9), 1)
    elapsed = np.arange(dates)
    still_waiting = np.append(gammaincc(least, elapsed * gap_demand), 0)
    flies = visits(np.append(0, -np.diff(still_waiting)), dates)
    # For each age, how often the latest launch is that old: at the last date, and at any.
    ages = np.array([flies[::-1], flies.cumsum()[::-1]])
    left = np.zeros((2, least))
    left[:, 0] = ages[:, 0]
    oldest = np.count_nonzero(still_waiting > 1e-13)
    for first in range(1, oldest, _CHANCES_AT_ONCE):
        rows = slice(first, min(first + _CHANCES_AT_ONCE, oldest))
        expected = elapsed[rows, None] * gap_demand
        low, high = expected[0, 0], expected[-1, 0]
        counts = np.arange(
            max(int(low - 8 * math.sqrt(low)), 0), min(int(high + 8 * math.sqrt(high)) + 10, least)
        )
        log_chances = counts * np.log(expected) - expected - gammaln(counts + 1)
        left[:, counts] += ages[:, rows] @ np.exp(np.maximum(log_chances, -200))
    return Relaunch(left[1], tidied(convolved(left[0], gap)), float(flies.sum()), dates**2)


def at_random(gap: Floats, gap_demand: float, lead_gaps: float, least: int) -> Relaunch:
    """The relaunch takes the first chance after the lead time."""
    if lead_gaps < 1e-9:
        return Relaunch(np.ones(1), gap, 1, 2)
    lead_demand = gap_demand * lead_gaps
    terms = np.arange(min(6 + int(2 * math.sqrt(lead_demand)), _MOST_PLAIN_TERMS) + _AVERAGED_TERMS)
    weights = bdtrc(np.maximum(terms - terms[-_AVERAGED_TERMS], -1), _AVERAGED_TERMS, 0.5)
    weights *= (-1.0) ** terms * math.exp(_DAMPING / 2)
    weights[0] /= 2
    s = _DAMPING / 2 + 1j * math.pi * terms  # time is counted in lead times here

    # The transforms of the chance of each number not ordered, within one cycle and then in any.
    most = min(least + gap.size, int(lead_demand + 8 * math.sqrt(lead_demand)) + 12)
    leaving = s[:, None] + lead_demand + lead_gaps * (np.arange(most) >= least)
    unordered = (lead_demand / leaving).cumprod(axis=1) / lead_demand
    cycle = (lead_demand / (lead_demand + s)) ** least * lead_gaps / (lead_gaps + s)
    weights = weights / (1 - cycle)
    at_lead, until_lead = (np.array([weights, weights / s]) @ unordered).real

    # A chance that finds enough flies, and leaves none.
    left, flown = lead_gaps * until_lead[:least], float((weights * cycle / s).sum().real)
    left[0] += 1 + flown
    fresh = tidied(convolved(np.maximum(at_lead, 0), gap))
    return Relaunch(np.maximum(left, 0), fresh, 1 + flown, (lead_gaps + 1) ** 2 + 1)
