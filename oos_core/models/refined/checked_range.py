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


def unchecked(system: System, fill_rate: float, utilisation: float) -> list[str]:
    """A short phrase for each way in which a design lies outside the range."""
    phrases = [
        f"{name} is outside {low:,}–{high:,}{unit}"
        for name, value, (low, high), unit in (
            ("N", system.modules.count, MODULES, ""),
            ("the MTBF", system.modules.mtbf_hours, MTBF_HOURS, " h"),
            ("the lead time", system.launches.lead_hours, LEAD_HOURS, " h"),
            ("the launch interval", system.launches.interval_hours, INTERVAL_HOURS, " h"),
        )
        if not low <= value <= high
    ]
    if utilisation > MOST_UTILISATION:
        phrases.append(f"the servicer is more than {MOST_UTILISATION:.0%} busy")
    elif system.offered_load > MOST_OFFERED_LOAD:
        phrases.append(
            f"with every module working the servicer would be over {MOST_OFFERED_LOAD:.0%} busy"
        )
    if fill_rate < LEAST_FILL_RATE:
        phrases.append(f"the fill rate is below {LEAST_FILL_RATE:.0%}")
    # Clamping keeps a short interval or MTBF from being reported twice.
    interval_hours = max(system.launches.interval_hours, INTERVAL_HOURS[0])
    mtbf_hours = max(system.modules.mtbf_hours, MTBF_HOURS[0])
    if system.mean_service_hours > MOST_SERVICE_PER_INTERVAL * interval_hours:
        phrases.append("a round trip takes more than a third of the launch interval")
    if system.trips.mean_inbound_hours > MOST_INBOUND_PER_MTBF * mtbf_hours:
        phrases.append(f"the trip home takes more than {MOST_INBOUND_PER_MTBF:.0%} of the MTBF")
    return phrases
