"""What the runs so far say, and whether they say it precisely enough."""

import math

from scipy.special import stdtrit

from oos_core.arrays import Ints
from oos_core.errors import Refusal
from oos_core.models.simulated.distribution import WaitDistribution
from oos_core.models.simulated.events import Totals
from oos_core.models.simulated.plan import Plan
from oos_core.models.simulated.results import Simulation, StoppedBy
from oos_core.words import HOURS_PER_YEAR

PRECISION = 0.02
MIN_RUNS = 32
MIN_FAILURES = 100_000
MANY_STOCKOUTS = 300
NEGLIGIBLE_SHARE = 1e-4


def _unseen_stockout_hours(plan: Plan, totals: Totals) -> float:
    """The waiting that one more stockout would add, unless the depot was never half empty."""
    return plan.stockout_wait_hours if totals.left_low else 0.0


def _margins_hours(plan: Plan, totals: Totals) -> tuple[float, float]:
    """How far the 95% interval reaches below and above the mean wait, the ratio Σw/Σn.

    This is Student's interval on w − mean·n. Runs that were lucky with stockouts understate
    both the mean and its scatter, so the upper end is found as if there had been one more.
    """
    mean = totals.wait_hours / totals.failures
    freedom = totals.runs_with_failures - 1
    squares = max(totals.sum_ww - 2 * mean * totals.sum_wn + mean**2 * totals.sum_nn, 0)
    scatter = math.sqrt(squares * (freedom + 1) / freedom)
    student = float(stdtrit(freedom, 0.975))
    unseen = _unseen_stockout_hours(plan, totals)
    return (
        student * scatter / totals.failures,
        (unseen + student * math.hypot(scatter, unseen)) / totals.failures,
    )


def _share(have: float, need: float) -> float:
    return 1.0 if have >= need else have / need


def share_of_precision(plan: Plan, totals: Totals, effort: float) -> float:
    """The work done over the work that a trustworthy 2% interval seems to need, up to 1.

    An `effort` below 1 asks for that share of the work, and so accepts a wider interval.
    """
    if totals.runs_with_failures < 2:
        return 0.0
    wanted_hours = PRECISION / math.sqrt(effort) * totals.wait_hours / totals.failures
    return min(
        _share(wanted_hours, max(_margins_hours(plan, totals))) ** 2,
        _share(totals.runs_with_failures, MIN_RUNS),
        _share(totals.failures, effort * MIN_FAILURES),
        # Runs that have not yet met a rare stockout agree closely, on the wrong answer. So go on
        # until many stockouts have been seen, or until one more would make no difference.
        max(
            _share(totals.stockouts, effort * MANY_STOCKOUTS),
            _share(NEGLIGIBLE_SHARE * totals.wait_hours, _unseen_stockout_hours(plan, totals)),
        ),
    )


def summarise(plan: Plan, totals: Totals, wait_counts: Ints, stopped_by: StoppedBy) -> Simulation:
    """Everything that is reported of the runs in `totals`."""
    if totals.runs_with_failures < 2:
        raise Refusal(
            f"A module failed in {totals.runs_with_failures} of {totals.runs:,} missions, too few "
            "to estimate a wait. Lengthen the mission, or leave its length out."
        )
    mean = totals.wait_hours / totals.failures
    below, above = _margins_hours(plan, totals)
    waits = WaitDistribution(wait_counts, plan.setup.to_repaired_hours)
    years = totals.hours / HOURS_PER_YEAR
    return Simulation(
        capacity=plan.setup.capacity,
        wait_hours=mean,
        wait_ci95_hours=(max(mean - below, 0.0), mean + above),
        wait_median_hours=waits.percentile_hours(50),
        wait_p95_hours=waits.percentile_hours(95),
        wait_p99_hours=waits.percentile_hours(99),
        fill_rate=1 - totals.unfilled / totals.failures,
        spares_per_launch=totals.spares_launched / max(totals.launches, 1),
        launches_per_year=totals.launches_flown / years,
        demand_rate_per_hour=totals.failures / totals.hours,
        utilisation=min(max(totals.busy_hours / (plan.setup.servicers * totals.hours), 0.0), 1.0),
        stops_per_trip=totals.stops / totals.trips,
        trip_hours=totals.trip_hours / totals.failures,
        delta_v_m_s_per_trip=totals.trips_m_s / totals.trips,
        delta_v_m_s_per_year=totals.flown_m_s / years,
        runs=totals.runs,
        failures=totals.failures,
        stopped_by=stopped_by,
        exceedance=waits.exceedance(),
    )
