"""The trade space: a design for every pair of values of two inputs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from oos_core import sizing
from oos_core.curve import Curve, Point
from oos_core.errors import Refusal
from oos_core.notices import overloaded
from oos_core.scenario import DEFAULTS, Scenario, number
from oos_core.tables import SPARES, WAIT, Column, Table, input_column
from oos_core.view_options import ViewOptions

STEPS = 25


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

    def table(self, rows: Sequence[Sequence[Cell]]) -> Table:
        """`rows`, which start from the first, with a line for each cell."""
        columns = [input_column(self.across.key), input_column(self.up.key), SPARES, WAIT]
        lines = [
            (x, y, cell.capacity, cell.wait_hours, "overloaded" if cell.overloaded else None)
            for y, row in zip(self.up.values, rows, strict=False)
            for x, cell in zip(self.across.values, row, strict=True)
        ]
        return Table("Trade space", [*columns, Column("Servicer")], lines)

    def _row(self, y: float) -> list[Cell]:
        changes: list[dict[str, Any]] = [
            {self.across.key: x, self.up.key: y} for x in self.across.values
        ]
        curves = [Curve(replace(self.base, **each)) for each in changes]
        return list(map(_cell, curves, sizing.designs(curves)))


def _cell(curve: Curve, design: Point | None) -> Cell:
    if design is None:
        return Cell(None, None, overloaded(curve.system))
    return Cell(design.capacity, design.wait_hours, overloaded(curve.system))


def _axis(scenario: Scenario, key: str) -> Axis:
    """Evenly along the input's slider, with an end moved out to a value that lies beyond it."""
    stops, current = number(key).stops, getattr(scenario, key)
    values = [stops[round(step * (len(stops) - 1) / (STEPS - 1))] for step in range(STEPS)]
    if not min(stops) <= current <= max(stops):
        values[0 if abs(current - stops[0]) < abs(current - stops[-1]) else -1] = current
    return Axis(key, tuple(values))


def trade_space(scenario: Scenario, options: ViewOptions) -> TradeSpace:
    """The map that `options` asks for, round `scenario`."""
    keys = (options.x, options.y)
    if options.x == options.y:
        raise Refusal("Choose two different inputs for the map's axes.")
    changes = {key: DEFAULTS[key] for key in keys}
    # A fixed capacity would leave a map of the capacity needed, or over the fill rate, flat.
    if options.z == "capacity" or "fill" in keys:
        changes["capacity"] = None
    if "fill" in keys:
        changes["max_wait"] = None
    return TradeSpace(replace(scenario, **changes), *(_axis(scenario, key) for key in keys))
