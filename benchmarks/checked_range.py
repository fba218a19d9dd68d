"""The range over which the refined model's error is measured."""

from oos_core.system import System

MODULES = (5, 1_000)
MTBF_HOURS = (4_000, 500_000)
LEAD_HOURS = (0, 8_760)
INTERVAL_HOURS = (168, 8_760)
MOST_UTILISATION = 0.8
# Stockouts can hold an overloaded servicer's utilisation within its limit.
MOST_OFFERED_LOAD = 0.9
LEAST_FILL_RATE = 0.8
# Within the limits above, only trips or repairs slower than the paper's can pass these two.
MOST_SERVICE_PER_INTERVAL = 1 / 3
MOST_INBOUND_PER_MTBF = 0.01


def is_within(system: System, fill_rate: float, utilisation: float) -> bool:
    modules, launches = system.modules, system.launches
    ranges = (
        (modules.count, MODULES),
        (modules.mtbf_hours, MTBF_HOURS),
        (launches.lead_hours, LEAD_HOURS),
        (launches.interval_hours, INTERVAL_HOURS),
        (utilisation, (0, MOST_UTILISATION)),
        (system.offered_load, (0, MOST_OFFERED_LOAD)),
        (fill_rate, (LEAST_FILL_RATE, 1)),
        (system.mean_service_hours / launches.interval_hours, (0, MOST_SERVICE_PER_INTERVAL)),
        (system.trips.mean_inbound_hours / modules.mtbf_hours, (0, MOST_INBOUND_PER_MTBF)),
    )
    return all(low <= value <= high for value, (low, high) in ranges)
