"""How long a run must be, from bounds on how fast the system can move."""

import math
from typing import NamedTuple

import numpy as np

from oos_core.errors import Refusal
from oos_core.inputs.scenario import PARAMETERS, Scenario, system_of
from oos_core.models.simulated.events import EVENTS_PER_FAILURE, EVENTS_PER_RUN, NO_LIMIT, Setup
from oos_core.system import System

MIN_COUNTED_FAILURES = 10_000
COUNTED_PER_WARM_UP = 4


class Plan(NamedTuple):
    """The runs to make, and rough scales that size the work and the margin of error."""

    setup: Setup
    events_per_run: float  # no less than the mean
    failures_per_hour: float  # no less than the long-run rate
    cycle_hours: float  # from using a spare to getting its replacement
    stockout_wait_hours: float  # all the waiting that one rare stockout causes


def _rocket_settling_failures(system: System, capacity: int, rocket: int) -> float:
    """Failures for the stock to cross the depot, by drift or else by chance.

    That is slow where rockets only just keep up with failures, or only just fail to.
    """
    supply_gap_hours = system.launches.interval_hours / rocket
    lifetime_gap_hours = system.modules.mtbf_hours / system.modules.count
    # The mean gap between failures lies between these while the depot has stock.
    shortest_gap_hours = max(lifetime_gap_hours, system.mean_service_hours)
    longest_gap_hours = lifetime_gap_hours + system.mean_service_hours
    drift = max(1 - supply_gap_hours / shortest_gap_hours, 1 - longest_gap_hours / supply_gap_hours)
    return capacity / max(drift, rocket / (capacity + rocket))


def plan_runs(scenario: Scenario, capacity: int) -> Plan:
    """Lay out the runs for a depot of `capacity` spares."""
    capacity = PARAMETERS["capacity"].check(capacity)
    system = system_of(scenario)
    orders_for_backorders = system.launches.orders_for_backorders
    if capacity == 0 and not orders_for_backorders:
        raise Refusal(
            "With no capacity the shelf rule never orders a spare, so no repair would ever start. "
            "Use the backorder rule or a capacity of at least 1."
        )
    cycle_hours = system.launches.cycle_hours
    rocket = system.launches.most_spares or NO_LIMIT
    most_on_order = capacity + system.modules.count * orders_for_backorders
    # Modules, the servicer, the resupply cycle and the rockets each cap the rate of repairs.
    failures_per_hour = 1 / max(
        system.modules.mtbf_hours / system.modules.count,
        system.mean_service_hours,
        cycle_hours / most_on_order,
        system.launches.interval_hours / rocket,
    )

    if scenario.horizon is None:
        # The depot forgets its start within resupply cycles. However heavy the load, the queue
        # forgets its own within lifetimes of a module, each of which sees at most N failures.
        settling_failures = 2 * cycle_hours * failures_per_hour + system.modules.count
        if rocket < most_on_order:
            settling_failures += _rocket_settling_failures(system, capacity, rocket)
        warm_up_failures = max(math.ceil(10 * settling_failures), 500)
        counted_failures = max(COUNTED_PER_WARM_UP * warm_up_failures, MIN_COUNTED_FAILURES)
        last_failure = warm_up_failures + counted_failures
        failures_per_run = float(last_failure)
    else:
        warm_up_failures, last_failure = 0, NO_LIMIT
        failures_per_run = min(
            scenario.horizon * system.modules.count / system.modules.mtbf_hours,
            scenario.horizon * failures_per_hour + capacity + system.modules.count,
        )

    shares = np.cumsum(system.trips.shares)
    shares /= shares[-1]
    slices = 16 << shares.size.bit_length()  # a power of two, so that scaling by it is exact
    setup = Setup(
        seed=scenario.seed,
        modules=system.modules.count,
        mtbf_hours=float(system.modules.mtbf_hours),
        lead_hours=float(system.launches.lead_hours),
        interval_hours=float(system.launches.interval_hours),
        capacity=capacity,
        rocket=rocket,
        orders_for_backorders=orders_for_backorders,
        warm_up_failures=warm_up_failures,
        last_failure=last_failure,
        horizon_hours=float(scenario.horizon or math.inf),
        late_hours=math.inf if scenario.max_wait is None else scenario.max_wait,
        to_repaired_hours=system.trips.outbound.hours + system.modules.repair_hours,
        inbound_hours=system.trips.inbound.hours.copy(),
        cumulative_shares=shares,
        first_satellites=np.searchsorted(shares, np.arange(slices) / slices, side="right"),
    )
    # A rare stockout lasts for a launch gap, and for the scatter in one lead time's demand.
    stockout_hours = system.launches.interval_hours + min(
        system.launches.lead_hours, math.sqrt(system.launches.lead_hours / failures_per_hour)
    )
    stockout_failures = min(1 + failures_per_hour * stockout_hours, system.modules.count)
    return Plan(
        setup=setup,
        events_per_run=EVENTS_PER_RUN + 1 + EVENTS_PER_FAILURE * failures_per_run,
        failures_per_hour=failures_per_hour,
        cycle_hours=cycle_hours,
        stockout_wait_hours=stockout_hours * stockout_failures,
    )
