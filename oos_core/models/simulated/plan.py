"""How long a run must be, from bounds on how fast the system can move."""

import math
from typing import Any, NamedTuple

import numpy as np

from oos_core.errors import Refusal
from oos_core.inputs.building import system_of
from oos_core.inputs.scenario import PARAMETERS, Scenario
from oos_core.models.simulated.events import (
    EVENTS_PER_FAILURE,
    EVENTS_PER_LOSS,
    EVENTS_PER_RUN,
    EVENTS_PER_TOUR_STOP,
    NO_LIMIT,
    PLACE,
    Setup,
)
from oos_core.system import Launches, System
from oos_core.system.orbits import Legs
from oos_core.system.tours import TIED

MIN_COUNTED_FAILURES = 10_000
COUNTED_PER_WARM_UP = 4


class Plan(NamedTuple):
    """The runs to make, and rough scales that size the work and the margin of error."""

    setup: Setup
    events_per_run: float  # no less than the mean
    failures_per_hour: float  # no less than the long-run rate
    cycle_hours: float  # from using a spare to getting its replacement
    stockout_wait_hours: float  # all the waiting that one rare stockout causes


def _most_on_order(system: System, capacity: int) -> int:
    return capacity + system.modules.count * system.launches.orders_for_backorders


def _least_shortfall(launches: Launches) -> int:
    """An order is what the rocket takes, so one that is too small never makes a worthwhile load."""
    reached = launches.least_spares <= (launches.most_spares or NO_LIMIT)
    return launches.least_spares if reached else NO_LIMIT


def _usual_load(launches: Launches, capacity: int) -> int:
    """The failures that make a launch wanted, after one that filled the depot."""
    return min(_least_shortfall(launches), capacity + 1)


def _quickest_cycle_hours(launches: Launches) -> float:
    """No more than the mean time between two uses of one place in the depot."""
    loose_hours = (1 - launches.schedule.steady_share) * launches.interval_hours
    return max(launches.lead_hours + loose_hours, launches.interval_hours) / launches.success


def _rocket_gap_hours(launches: Launches) -> float:
    """The mean time between spares delivered, if every rocket is full."""
    return launches.interval_hours / (launches.most_spares or NO_LIMIT) / launches.success


def _most_failures_per_hour(system: System, capacity: int) -> float:
    """Modules, the servicers, the resupply cycle and the rockets each cap the rate of repairs."""
    return 1 / max(
        system.modules.mtbf_hours / system.modules.count,
        system.full_trip_hours / (system.servicers.count * system.most_stops),
        _quickest_cycle_hours(system.launches) / _most_on_order(system, capacity),
        _rocket_gap_hours(system.launches),
    )


def _rocket_settling_failures(system: System, capacity: int, rocket: int) -> float:
    """Failures for the stock to cross the depot, by drift or else by chance.

    That is slow where rockets only just keep up with failures, or only just fail to.
    """
    supply_gap_hours = _rocket_gap_hours(system.launches)
    lifetime_gap_hours = system.modules.mtbf_hours / system.modules.count
    service_gap_hours = system.full_trip_hours / (system.servicers.count * system.most_stops)
    # The mean gap between failures lies between these while the depot has stock.
    shortest_gap_hours = max(lifetime_gap_hours, service_gap_hours)
    longest_gap_hours = lifetime_gap_hours + service_gap_hours
    longest_gap_hours += (system.full_trip_hours - service_gap_hours) / system.modules.count
    drift = max(1 - supply_gap_hours / shortest_gap_hours, 1 - longest_gap_hours / supply_gap_hours)
    return capacity / max(drift, rocket / (capacity + rocket))


def _warm_up_failures(system: System, capacity: int, failures_per_hour: float) -> int:
    """The depot forgets its start within resupply cycles, or within loads if those take longer.

    However heavy the load, the queue forgets its own within lifetimes of a module, each of which
    sees at most N failures.
    """
    launches = system.launches
    settling_failures = system.modules.count + max(
        2 * _quickest_cycle_hours(launches) * failures_per_hour, _usual_load(launches, capacity) - 1
    )
    if launches.most_spares and launches.most_spares < _most_on_order(system, capacity):
        settling_failures += _rocket_settling_failures(system, capacity, launches.most_spares)
    return max(math.ceil(10 * settling_failures), 500)


def _keeps_a_rhythm(system: System) -> bool:
    """Whether runs could stay in step, so that all would count from the same point of a cycle."""
    return (
        system.launches.schedule.steady_share > 0
        or system.launches.least_spares > 1
        or system.servicers.count * system.most_stops > 1
    )


def _stockout_wait_hours(system: System, capacity: int, failures_per_hour: float) -> float:
    """A rare stockout lasts for an unlucky launch gap, and for the scatter in demand until then."""
    launches, modules = system.launches, system.modules.count
    steady_hours = (
        launches.schedule.steady_share * launches.interval_hours * (launches.success == 1)
    )
    exposed_hours = launches.lead_hours + steady_hours
    hours = launches.interval_hours - steady_hours
    hours += min(exposed_hours, math.sqrt(exposed_hours / failures_per_hour))
    wait_hours = hours * min(1 + failures_per_hour * hours, modules)
    if launches.success < 1:
        # A lost load stays missing for another lead time, while failures gather.
        load = max(_usual_load(launches, capacity), failures_per_hour * launches.interval_hours)
        gathered = 1 + failures_per_hour * launches.lead_hours / 2
        wait_hours += launches.lead_hours * min(load, gathered, modules)
    return wait_hours


def _lead_intervals(launches: Launches) -> float:
    """Whole if only rounding keeps it from being so, as with 3,640.2 h over 1,213.4 h."""
    intervals = launches.lead_hours / launches.interval_hours
    whole = float(round(intervals))
    return whole if math.isclose(intervals, whole, rel_tol=1e-12) else intervals


def _places(system: System) -> Any:
    trips = system.trips
    places = np.empty(trips.shares.size, PLACE)
    places["to_free_hours"] = trips.inbound.hours + system.servicers.turnaround_hours
    places["outbound_m_s"] = trips.outbound.delta_v_m_s
    places["inbound_m_s"] = trips.inbound.delta_v_m_s
    places["east_turn"], places["west_turn"] = (
        np.sort(way).searchsorted(way) for way in trips.tours.bearings_deg
    )
    return places


def _hops(system: System) -> Legs:
    """An empty table has the same types as a full one, so that the loop is compiled once."""
    if system.most_stops > 1:
        return system.trips.tours.hops
    return Legs(np.empty((0, 0)), np.empty((0, 0), np.float32))


def plan_runs(scenario: Scenario, capacity: int) -> Plan:
    """Lay out the runs for a depot of `capacity` spares."""
    capacity = PARAMETERS["capacity"].check(capacity)
    system = system_of(scenario)
    modules, launches = system.modules, system.launches
    if capacity == 0 and not launches.orders_for_backorders:
        raise Refusal(
            "With no capacity the shelf rule never orders a spare, so no repair would ever start. "
            "Use the backorder rule or a capacity of at least 1."
        )
    failures_per_hour = _most_failures_per_hour(system, capacity)

    extra_warm_up_failures = fail_until_departures = 0
    if scenario.horizon is None:
        warm_up_failures = _warm_up_failures(system, capacity, failures_per_hour)
        counted_failures = max(COUNTED_PER_WARM_UP * warm_up_failures, MIN_COUNTED_FAILURES)
        last_failure = warm_up_failures + counted_failures
        failures_per_run = float(last_failure)
        if _keeps_a_rhythm(system):
            extra_warm_up_failures = warm_up_failures
            failures_per_run += extra_warm_up_failures / 2
        # A later failure can share an earlier one's tour, or give it a spare in place of one that
        # was lost. Otherwise, first come and first served, it changes nothing.
        if system.most_stops > 1 or launches.success < 1:
            fail_until_departures = last_failure
            failures_per_run += modules.count
    else:
        warm_up_failures, last_failure = 0, NO_LIMIT
        failures_per_run = min(
            scenario.horizon * modules.count / modules.mtbf_hours,
            scenario.horizon * failures_per_hour + capacity + modules.count,
        )

    shares = np.cumsum(system.trips.shares)
    shares /= shares[-1]
    slices = 16 << shares.size.bit_length()  # a power of two, so that scaling by it is exact
    hops = _hops(system)
    setup = Setup(
        seed=scenario.seed,
        modules=modules.count,
        mtbf_hours=float(modules.mtbf_hours),
        repair_hours=float(modules.repair_hours),
        servicers=system.servicers.count,
        carry=system.most_stops,
        west_if_below=1 - TIED,
        lead_hours=float(launches.lead_hours),
        interval_hours=float(launches.interval_hours),
        lead_intervals=_lead_intervals(launches),
        steady_share=float(launches.schedule.steady_share),
        success=float(launches.success),
        capacity=capacity,
        rocket=launches.most_spares or NO_LIMIT,
        least_shortfall=_least_shortfall(launches),
        orders_for_backorders=launches.orders_for_backorders,
        warm_up_failures=warm_up_failures,
        last_failure=last_failure,
        horizon_hours=float(scenario.horizon or math.inf),
        extra_warm_up_failures=extra_warm_up_failures,
        fail_until_departures=fail_until_departures,
        late_hours=math.inf if scenario.max_wait is None else float(scenario.max_wait),
        to_repaired_hours=system.trips.outbound.hours + modules.repair_hours,
        places=_places(system),
        cumulative_shares=shares,
        first_satellites=np.searchsorted(shares, np.arange(slices) / slices, side="right"),
        hop_hours=hops.hours,
        hop_m_s=hops.delta_v_m_s,
    )
    events_per_failure = EVENTS_PER_FAILURE + EVENTS_PER_LOSS * (1 / launches.success - 1)
    events_per_failure += EVENTS_PER_TOUR_STOP * (system.most_stops > 1)
    filling_hours = (_usual_load(launches, capacity) - 1) / failures_per_hour
    return Plan(
        setup=setup,
        events_per_run=EVENTS_PER_RUN + 1 + events_per_failure * failures_per_run,
        failures_per_hour=failures_per_hour,
        cycle_hours=launches.cycle_hours + filling_hours,
        stockout_wait_hours=_stockout_wait_hours(system, capacity, failures_per_hour),
    )
