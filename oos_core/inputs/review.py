"""All that a link holds: the live design, the open view and the pinned designs."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from oos_core.errors import Conflict, Refusal
from oos_core.inputs.links.page_keys import (
    MAX_PINS,
    PAGE_PARAMETERS,
    PIN_SLOTS,
    VIEW_PARAMETERS,
    ViewOptions,
)
from oos_core.inputs.links.problems import Problem, Repair
from oos_core.inputs.links.reading import read_link, repaired
from oos_core.inputs.links.text import MORE, join_link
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
    problems: Mapping[str, Problem]  # by key; the link as a whole has the key ""
    notes: Sequence[str]  # what was mended, or is missing but changes no number
    mended: str  # the link to go on with, if there are notes
    marker: Mapping[str, str | None]  # the key that lists what follows the "#", as it should be

    def required_scenario(self) -> Scenario:
        if self.scenario is None:
            raise Refusal(" ".join(dict.fromkeys(each.message for each in self.problems.values())))
        return self.scenario


# Pins do not change while a slider moves.
_pinned_scenario = lru_cache(maxsize=2 * MAX_PINS)(Scenario.from_link)


def _unreadable_pin(slot: int, text: str, refusal: Refusal) -> Problem:
    key, reading = f"pin{slot}", read_link(text, PARAMETERS)
    repairs = [Repair("Keep what can be read of it", {key: repaired(reading)})]
    if isinstance(refusal, Conflict):
        repairs = [
            Repair(label, {key: join_link([p for p in reading.pairs if p[0] not in removed])})
            for label, removed in refusal.ways_out.items()
        ]
    return Problem(f"Pinned design {slot} cannot be read. {refusal}", repairs)


def read_review(link: str, spared: Collection[str] = ()) -> Review:
    """Read every key that can be read, and say what is wrong with the rest."""
    values, problems, notes, pairs, more = read_link(link, PARAMETERS, spared)

    pins = []
    for slot in PIN_SLOTS:
        if text := values.get(f"pin{slot}"):
            name = values.get(f"name{slot}") or f"Design {slot}"
            try:
                pins.append(Pin(slot, name, _pinned_scenario(text)))
            except Refusal as refusal:
                problems[f"pin{slot}"] = _unreadable_pin(slot, text, refusal)

    scenario = None
    try:
        scenario = Scenario(**{key: values[key] for key in values.keys() & PARAMETERS})
    except Conflict as conflict:
        ways = conflict.ways_out
        repairs = [Repair(label, dict.fromkeys(sorted(removed))) for label, removed in ways.items()]
        keys = sorted({key for removed in ways.values() for key in removed})
        problems = dict.fromkeys(keys, Problem(str(conflict), repairs)) | problems
    return Review(
        scenario=None if problems else scenario,
        options=ViewOptions(**{key: values[key] for key in values.keys() & VIEW_PARAMETERS}),
        pins=tuple(pins),
        values=values,
        problems=problems,
        notes=notes,
        mended=join_link(pairs) if notes and "" not in problems else "",
        marker={} if problems.keys() & {MORE, ""} else {MORE: more or None},
    )
