"""The orders outstanding under a launch policy, for a demand that stockouts do not slow.

They are the sum of two independent counts: those that the last delivery left, and the failures
since. Neither depends on the capacity, so long as it is at least the least load less one.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft

from oos_core.arrays import Floats
from oos_core.models.refined.resupply import relaunch
from oos_core.models.refined.resupply.counts import (
    NEGLIGIBLE,
    added,
    beyond,
    convolved,
    failures,
    geometric,
    mean,
    tidied,
    variance,
    visits,
)
from oos_core.system import Launches


class Orders(NamedTuple):
    left: Floats  # the chances of each number outstanding just after a delivery
    since: Floats  # of each number of failures since the last delivery, at a random time
    ages: Floats  # the mean time since that delivery at each number, in times between failures
    load: Floats  # of each number of spares on a launch
    launches_per_hour: float  # flown
    elasticity: float  # the share of a change in the demand that this rate follows
    stops: Floats  # r(u) in Eq. L2, for u = 0 … Q
    in_gap: Floats  # the chances of each number of failures since the last chance to launch
    last_lost: float  # the chance that `since` holds a lost load

    @property
    def outstanding(self) -> Floats:
        """The chances of each number outstanding at a random time."""
        return tidied(convolved(self.left, self.since))


class _Cycle(NamedTuple):
    """From one launch to the next, if none is lost."""

    stops: Floats  # r(u) in Eq. L2, for u = 0 … Q
    gaps: float
    unordered: Floats  # the chances of 0 … Q − 1 spares not ordered, just after a chance


def _cycle_of(gap: Floats, least: int) -> _Cycle:
    stops = visits(gap, least + 1)
    gaps = float(stops[:least].sum())
    return _Cycle(stops, gaps, stops[:least] / gaps)


def orders_of(
    launches: Launches,
    demand_per_hour: float,
    variance_in: Callable[[float], float] | None = None,
) -> Orders:
    """Eqs. L1–L7. The demand is Poisson, unless its variance in so many hours is given."""
    least, interval = launches.least_spares, launches.interval_hours
    fixed = launches.schedule.steady_share == 1
    gap_demand, lead_gaps = demand_per_hour * interval, launches.lead_hours / interval
    lead_spread = gap_spread = math.inf
    if variance_in:
        steady_hours, cycle_hours = fixed * interval, interval + (least - 1) / demand_per_hour
        lead_spread = variance_in(launches.lead_hours + steady_hours) - variance_in(steady_hours)
        gap_spread = variance_in(cycle_hours) * interval / cycle_hours
    in_lead = failures(gap_demand * lead_gaps, lead_spread)
    gap = failures(gap_demand, gap_spread) if fixed else geometric(gap_demand)
    in_gap = tidied(beyond(gap))  # failures since the last chance, at a random time

    # Eqs. L2 and L3
    cycle = stops, cycle_gaps, unordered = _cycle_of(gap, least)
    load = convolved(stops[:least], np.append(0, gap[1:]))
    load[:least] = 0
    load = tidied(load)
    elasticity = least * stops[least] / cycle_gaps if fixed else 1 - 1 / cycle_gaps
    cut_short = np.append(np.zeros(least - 1), least * stops[least] / cycle_gaps * in_gap)
    if launches.success == 1:
        since = tidied(convolved(unordered, in_gap))
        ages = _ages(since, cut_short)
        flown = 1 / (cycle_gaps * interval)
        return Orders(in_lead, since, ages, load, flown, elasticity, stops, in_gap, 0)

    # What a loss changes is found for Poisson demand, and so is set against a Poisson cycle.
    risk = 1 - launches.success
    if fixed:
        gap = failures(gap_demand)
        cycle = _cycle_of(gap, least)
    find = relaunch.on_fixed_dates if fixed else relaunch.at_random
    after = find(gap, gap_demand, lead_gaps, least)
    gaps = float(after.left.sum())
    added_launches = after.launches - gaps / cycle.gaps
    per_gap = 1 / cycle_gaps / (1 - risk * added_launches)  # Eq. L5
    surplus = mean(after.fresh) + (added_launches - 1) * cycle.gaps * gap_demand
    alone, load = load, _with_relaunches(load, after.fresh, risk, surplus)

    # Eq. L7
    lost = risk / launches.success * gap_demand * gaps / mean(load)
    after_loss = after.left / gaps
    unflown = 2 * gaps * (mean(after_loss) + mean(tidied(beyond(gap)))) / gap_demand
    pairs = max((after.mean_square_gaps - unflown) / gaps**2, 0)
    growth = _companions(load) / _companions(alone) * (1 - risk) / (1 + risk)
    whole, chance, odd_chance = _trials(lost, 1 - (1 - pairs) * growth**pairs)
    shift = lost / chance
    after_loss = tidied(np.maximum(added(shift * after_loss, (1 - shift) * cycle.unordered), 0))
    at_chance = added((1 - chance) * unordered, chance * convolved(load, after_loss))
    since = tidied(convolved(at_chance, in_gap))
    return Orders(
        left=tidied(convolved(in_lead, _lost_loads(load, whole - 1, chance, odd_chance))),
        since=since,
        ages=_ages(since, (1 - chance) * cut_short),
        load=load,
        launches_per_hour=per_gap / interval,
        elasticity=elasticity * (1 - risk * min(per_gap * gaps, 1) / after.launches),
        stops=stops,
        in_gap=in_gap,
        last_lost=chance,
    )


def _ages(since: Floats, cut_short: Floats) -> Floats:
    """Robbins's (k + 1)·P(k + 1)/P(k), with the part of P(k + 1) that launches cut short."""
    counts = np.arange(1, since.size + 1)
    timed = added(counts[:-1] * since[1:], cut_short)
    timed = added(timed, np.zeros(since.size))[: since.size]
    return np.maximum.accumulate(np.minimum(timed / (since + 1e-13), counts)) + 1e-9


def _companions(load: Floats) -> float:
    """How many other spares fly with a given one, on average."""
    return max(mean(load) + variance(load) / mean(load) - 1, 1e-12)


def _with_relaunches(load: Floats, fresh: Floats, risk: float, surplus: float) -> Floats:
    """A launch's load, which grows by `fresh` each time that it is lost: Eq. L6."""
    # A relaunch is likelier to fall in a long cycle, which leaves the short ones to fly alone.
    tilt = min(risk * max(surplus, 0) / (variance(load) + 1e-9), 1 / math.sqrt(variance(load) + 1))
    beyond_least = np.maximum(np.arange(load.size) - np.argmax(load > 1e-12), 0)
    first = load * np.exp(-tilt * beyond_least)
    repeats = math.log(NEGLIGIBLE) / math.log(risk)
    length = load.size + fresh.size + int(repeats * (mean(fresh) + variance(fresh) ** 0.5 / 2))
    size = next_fast_len(length, real=True)
    return tidied(irfft(rfft(first, size) / (1 - risk * rfft(fresh, size)), size))


def _trials(expected: float, pairs: float) -> tuple[int, float, float]:
    """So many trials of one chance, and one of a smaller, whose successes J have this mean.

    `pairs` is E[J(J − 1)]/E[J]².
    """
    trials = max(1 / max(1 - pairs, 1e-9), 1, expected / 0.99)
    whole = math.floor(trials + 1e-6)
    spread = math.sqrt(max((whole + 1) / trials - 1, 0) / whole)
    chance = min(expected * (1 + spread) / (whole + 1), 1)
    return whole, chance, max(expected - whole * chance, 0)


def _lost_loads(load: Floats, trials: int, chance: float, odd_chance: float) -> Floats:
    """The spares lost in so many trials of one chance, and one of another."""
    if not trials:
        return added(np.array([1 - odd_chance]), odd_chance * load)
    expected = trials * chance + odd_chance
    most = min(trials, expected + 7 * math.sqrt(expected) + 6)
    spares = most * mean(load) + 7 * math.sqrt(most * variance(load))
    size = next_fast_len(load.size + int(spares), real=True)
    change = rfft(load, size) - 1
    return tidied(irfft((1 + chance * change) ** trials * (1 + odd_chance * change), size))
