"""The trade space: a design for every pair of values of two inputs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from oos_core.errors import Refusal
from oos_core.inputs.scenario import DEFAULTS, Scenario
from oos_core.studies import sizing
from oos_core.studies.curve import Curve
from oos_core.studies.results import Point


class Axis(NamedTuple):
    key: str
    values: tuple[float, ...]


class Cell(NamedTuple):
    """One design; its capacity and wait are None where there is no answer."""

    capacity: int | None
    wait_hours: float | None
    overloaded: bool


@dataclass(frozen=True)
class TradeSpace:
    """What a map depends on. Moving along either axis leaves it as it is."""

    base: Scenario
    across: Axis
    up: Axis

    def rows(self, indices: Sequence[int]) -> list[list[Cell]]:
        return [self._row(self.up.values[index]) for index in indices]

    def _row(self, y: float) -> list[Cell]:
        changes: list[dict[str, Any]] = [
            {self.across.key: x, self.up.key: y} for x in self.across.values
        ]
        curves = [Curve(replace(self.base, **each)) for each in changes]
        return list(map(_cell, curves, sizing.designs(curves)))


def _cell(curve: Curve, design: Point | None) -> Cell:
    if design is None:
        return Cell(None, None, curve.system.overloaded)
    return Cell(design.capacity, design.wait_hours, curve.system.overloaded)


def trade_space(scenario: Scenario, across: Axis, up: Axis, *, resize: bool) -> TradeSpace:
    """The designs round `scenario`. With `resize`, each is sized even if its capacity is fixed."""
    keys = (across.key, up.key)
    if across.key == up.key:
        raise Refusal("Choose two different inputs for the map's axes.")
    changes = {key: DEFAULTS[key] for key in keys}
    # Any other way of sizing would leave a map over the fill rate flat.
    if resize or "fill" in keys:
        changes["capacity"] = None
    if "fill" in keys:
        changes["max_wait"] = None
    return TradeSpace(replace(scenario, **changes), across, up)
