"""The range over which the refined model's error is measured."""

from oos_core.system import System

MODULES = (5, 1_000)
MTBF_HOURS = (4_000, 500_000)
LEAD_HOURS = (0, 8_760)
INTERVAL_HOURS = (168, 8_760)
MOST_UTILISATION = 0.8
LEAST_FILL_RATE = 0.8


def unchecked(system: System, fill_rate: float, utilisation: float) -> list[str]:
    """A short phrase for each way in which a design lies outside the range."""
    phrases = [
        f"{name} is outside {low:,}–{high:,}{unit}"
        for name, value, (low, high), unit in (
            ("N", system.modules, MODULES, ""),
            ("the MTBF", system.mtbf_hours, MTBF_HOURS, " h"),
            ("the lead time", system.lead_hours, LEAD_HOURS, " h"),
            ("the launch interval", system.interval_hours, INTERVAL_HOURS, " h"),
        )
        if not low <= value <= high
    ]
    if utilisation > MOST_UTILISATION:
        phrases.append(f"the servicer is more than {MOST_UTILISATION:.0%} busy")
    if fill_rate < LEAST_FILL_RATE:
        phrases.append(f"the fill rate is below {LEAST_FILL_RATE:.0%}")
    return phrases
