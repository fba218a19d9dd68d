"""What a design hangs on: each input moved in turn, and how far it may move."""

import math
from dataclasses import dataclass, replace

from oos_core.inputs.scenario import Scenario, number
from oos_core.studies import sizing
from oos_core.studies.curve import Curve

INPUTS = ("mtbf", "n", "lead", "interval", "repair")


@dataclass(frozen=True)
class Outcome:
    """The answers with one input moved; None where there is none."""

    value: float
    wait_hours: float | None  # if the depot is already built
    capacity: int | None  # needed to keep the requirement


@dataclass(frozen=True)
class Swing:
    """One input moved down and up. For `interval`, it is the launch rate β that moves so."""

    key: str
    down: Outcome
    up: Outcome


@dataclass(frozen=True)
class Margin:
    """The worst value of one input that still meets the requirement; None if any value does."""

    key: str
    limit: float | None


def _nearest_accepted(key: str, value: float) -> float:
    limits = number(key)
    return min(max(round(value) if limits.whole else value, limits.low), limits.high)


def _moved(scenario: Scenario, key: str, value: float) -> Curve:
    return Curve(replace(scenario, **{key: value}))  # type: ignore[arg-type]


def outcome(scenario: Scenario, capacity: int, key: str, factor: float) -> Outcome:
    """Both answers with one input multiplied by `factor`, as far as its limits allow."""
    value = getattr(scenario, key)
    value = _nearest_accepted(key, value / factor if key == "interval" else value * factor)
    curve = _moved(scenario, key, value)
    needed, built = sizing.if_any(sizing.needed, curve), curve.point(capacity)
    return Outcome(value, built.wait_hours if built else None, needed.capacity if needed else None)


def swings(scenario: Scenario, capacity: int, span: float) -> list[Swing]:
    """Each input moved by the share `span` either way."""
    return [
        Swing(key, *(outcome(scenario, capacity, key, 1 + way * span) for way in (-1, 1)))
        for key in INPUTS
    ]


def margins(scenario: Scenario, capacity: int) -> list[Margin]:
    """How far each input may worsen, alone. Empty if the depot misses its requirement already."""
    if not sizing.requirement(scenario)(Curve(scenario).at([capacity]))[0]:
        return []
    return [Margin(key, _limit(scenario, capacity, key)) for key in INPUTS]


def _limit(scenario: Scenario, capacity: int, key: str) -> float | None:
    test = sizing.requirement(scenario)

    def meets(value: float) -> bool:
        return bool(test(_moved(scenario, key, value).at([capacity]))[0])

    # Step outward and not straight to the limit: a servicer that saturates far away slows demand,
    # and could hide a miss that lies nearer.
    good = getattr(scenario, key)
    while True:
        bad = _nearest_accepted(key, good / 2 if key == "mtbf" else max(2 * good, 1))
        if bad == good:
            return None
        if not meets(bad):
            break
        good = bad
    while not math.isclose(good, bad, rel_tol=2e-5, abs_tol=1 if number(key).whole else 1e-3):
        middle = _nearest_accepted(key, (good + bad) / 2)
        good, bad = (middle, bad) if meets(middle) else (good, middle)
    return good
