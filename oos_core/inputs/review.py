"""All that a link holds: the live design, the open view and the pinned designs."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from oos_core.errors import Refusal
from oos_core.inputs.links.page_keys import (
    MAX_PINS,
    PAGE_PARAMETERS,
    PIN_SLOTS,
    VIEW_PARAMETERS,
    ViewOptions,
)
from oos_core.inputs.links.text import read_link
from oos_core.inputs.scenario import PARAMETERS, Scenario

LINK_PARAMETERS = PARAMETERS | PAGE_PARAMETERS


class Pin(NamedTuple):
    """A design kept for comparison."""

    slot: int
    name: str
    scenario: Scenario


@dataclass(frozen=True)
class Review:
    """A link as read. If any key has a problem, there is no scenario."""

    scenario: Scenario | None
    options: ViewOptions
    pins: tuple[Pin, ...]
    values: Mapping[str, Any]  # of the keys that were good
    problems: Mapping[str, str]  # by key; the link as a whole has the key ""

    def required_scenario(self) -> Scenario:
        if self.scenario is None:
            raise Refusal(" ".join(dict.fromkeys(self.problems.values())))
        return self.scenario


# Pins do not change while a slider moves.
_pinned_scenario = lru_cache(maxsize=2 * MAX_PINS)(Scenario.from_link)


def read_review(link: str) -> Review:
    """Read every key that can be read, and say what is wrong with the rest."""
    try:
        values, problems = read_link(link, PARAMETERS)
    except Refusal as refusal:
        values, problems = {}, {"": str(refusal)}

    pins = []
    for slot in PIN_SLOTS:
        if text := values.get(f"pin{slot}"):
            name = values.get(f"name{slot}") or f"Design {slot}"
            try:
                pins.append(Pin(slot, name, _pinned_scenario(text)))
            except Refusal as refusal:
                problems[f"pin{slot}"] = f"Pinned design {slot} cannot be read. {refusal}"

    scenario = None
    try:
        scenario = Scenario(**{key: values[key] for key in values.keys() & PARAMETERS})
    except Refusal as refusal:  # each value is good, so they conflict
        problems |= dict.fromkeys(("capacity", "max_wait"), str(refusal))
    options = ViewOptions(**{key: values[key] for key in values.keys() & VIEW_PARAMETERS})
    return Review(None if problems else scenario, options, tuple(pins), values, problems)
