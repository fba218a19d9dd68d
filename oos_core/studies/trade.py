"""The trade space: a design for every pair of values of two inputs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from oos_core.errors import Refusal
from oos_core.inputs.scenario import DEFAULTS, Scenario
from oos_core.studies.designs import instant_designs
from oos_core.studies.results import Design


class Axis(NamedTuple):
    key: str
    values: tuple[float, ...]


class Cell(NamedTuple):
    """One design; its capacity and wait are None where there is no answer."""

    capacity: int | None
    wait_hours: float | None
    overloaded: bool
    provisional: bool = False  # simulation has yet to answer it


@dataclass(frozen=True)
class TradeSpace:
    """What a map depends on. Moving along either axis leaves it as it is."""

    base: Scenario
    across: Axis
    up: Axis

    def scenario(self, column: int, row: int) -> Scenario:
        changes: dict[str, Any] = {
            self.across.key: self.across.values[column],
            self.up.key: self.up.values[row],
        }
        return replace(self.base, **changes)

    def rows(self, indices: Sequence[int]) -> list[list[Cell]]:
        columns = range(len(self.across.values))
        return [
            list(map(cell_of, instant_designs([self.scenario(column, row) for column in columns])))
            for row in indices
        ]


def cell_of(design: Design) -> Cell:
    point = design.point
    answers = (point.capacity, point.wait_hours) if point else (None, None)
    return Cell(*answers, design.overloaded, design.provisional)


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
