"""Where the sliders stop. The trade map's axes use the same scales."""

from typing import NamedTuple

from oos_core.words import HOURS_PER_YEAR


class Scale(NamedTuple):
    stops: tuple[float, ...]  # from left to right
    marks: tuple[float, ...]  # those of them that are labelled


def _round_steps(low: float, high: float) -> tuple[float, ...]:
    """Round numbers from `low` to `high`, almost evenly spaced on a log scale."""
    digits = [*range(10, 20), *range(20, 50, 2), *range(50, 100, 5)]
    steps = (float(f"{digit}e{power}") for power in range(-5, 6) for digit in digits)
    return tuple(step for step in steps if low <= step <= high)


SCALES = {
    "mtbf": Scale(_round_steps(1e3, 1e6), (1e3, 1e4, 1e5, 1e6)),
    "n": Scale(tuple(sorted(set(map(int, _round_steps(1, 1000))))), (1, 10, 100, 1000)),
    "lead": Scale(tuple(range(0, 17_521, 120)), (0, 8_760, 17_520)),
    "interval": Scale(
        tuple(round(HOURS_PER_YEAR / rate, 2) for rate in (*_round_steps(0.5, 50), 52)),
        (17_520, 4_380, 730, 168.46),
    ),
    "fill": Scale(
        tuple(round(1 - miss, 5) for miss in reversed(_round_steps(1e-4, 0.2))),
        (0.8, 0.95, 0.99, 0.999, 0.9999),
    ),
    "depot": Scale(tuple(range(-180, 181)), (-180, 0, 180)),
}
