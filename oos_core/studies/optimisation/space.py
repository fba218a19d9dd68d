"""What a search may choose among, and what it must achieve."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from oos_core.errors import Refusal
from oos_core.inputs.building import fleet_of, own_stock, system_of, types_of
from oos_core.inputs.depots import resizable
from oos_core.inputs.scenario import DEFAULTS, Scenario, number
from oos_core.models import MODELS
from oos_core.studies.costs import any_cost
from oos_core.studies.uncertainty import cautious_deviations, known
from oos_core.system import MAX_CAPACITY
from oos_core.words import HOURS_PER_YEAR, listed, quoted


class Architecture(NamedTuple):
    """The link keys that a search may change, apart from the depot's size."""

    servicers: int
    carry: int
    max_dv: float | None
    min_load: int
    depot: float


KEYS = (*Architecture._fields, "capacity")
NOTHING = "none"
Bounds = tuple[float | None, float | None]  # an end that is None is left to the search

_MOST_CARRIED = 10
_LEAST_DV_M_S = 10.0
# Each is about a quarter more than the last.
_DV_LADDER = [
    float(f"{digits}e{power}")
    for power in range(4)
    for digits in (1, 1.25, 1.6, 2, 2.5, 3.2, 4, 5, 6.3, 8)
]
_MOST_DV_M_S = 1_000.0
_DEPOT_STEP_DEG, _FEWEST_DEPOT_STEPS, _MOST_SLOTS = 5, 12, 60
_MOST_LOADS = 100


def entries(text: str) -> list[tuple[str, str]]:
    """As in "servicers=1:4,max_dv": each key, and the text of its bounds, unread."""
    pairs = (each.partition("=") for each in re.split(r",(?!\d)", text) if each.strip())
    return [(key.strip(), bounds.strip()) for key, _, bounds in pairs]


def read_vary(text: str | None) -> dict[str, Bounds]:
    """The keys that may vary. With no text, all may."""
    if text is None:
        return dict.fromkeys(KEYS, (None, None))
    if text.strip() == NOTHING or not entries(text):
        raise Refusal("Let at least one input vary.")
    vary: dict[str, Bounds] = {}
    for key, ends in entries(text):
        if vary.setdefault(key, bounds := _bounds(key, ends)) != bounds:
            raise Refusal(f"{number(key).label} has two sets of bounds. Give one.")
    return vary


def _bounds(key: str, text: str) -> Bounds:
    if key not in KEYS:
        raise Refusal(f"The search cannot vary {quoted(key)}. It varies {listed(KEYS)}.")
    parameter, ends = number(key), (text or ":").split(":")
    if len(ends) != 2:
        raise Refusal(f"Give {parameter.label} its bounds as {key}=LEAST:MOST; got {quoted(text)}.")
    low, high = (parameter.parse(end) if end.strip() else None for end in ends)
    if key != "depot" and low is not None and high is not None and low > high:
        raise Refusal(
            f"The bounds of {parameter.label} must give the least first; got {quoted(text)}."
        )
    return low, high


@dataclass(frozen=True)
class Space:
    """Holds nothing of the inputs that vary, so loading one of its designs leaves it as it is."""

    base: Scenario  # sized to the requirement, unless its table's stock column fixes the depot
    varied: tuple[tuple[str, Bounds], ...]
    capacity: int | None = None  # the link's, if that may not vary
    budget: float | None = None  # likewise

    @cached_property
    def bounds(self) -> dict[str, Bounds]:
        return dict(self.varied)

    @cached_property
    def grid(self) -> dict[str, list[Any]]:
        """The values of each field of `Architecture`. Of two as good, the earlier is taken."""
        return {
            key: _GRIDS[key](self.base, *self.bounds[key])
            if key in self.bounds
            else [getattr(self.base, key)]
            for key in Architecture._fields
        }

    @property
    def size(self) -> int:
        return math.prod(map(len, self.grid.values()))

    @property
    def capacities(self) -> tuple[int, int]:
        low, high = self.bounds.get("capacity", (None, None))
        return int(low or 0), MAX_CAPACITY if high is None else int(high)

    @property
    def depot_is_fixed(self) -> bool:
        return bool(own_stock(self.base)) or (self.capacity, self.budget) != (None, None)

    def scenario(self, architecture: Architecture, capacity: int | None = None) -> Scenario:
        """With no `capacity`, the depot is sized as the link sizes it."""
        changes: dict[str, Any] = architecture._asdict()
        capacity = self.capacity if capacity is None else capacity
        if not own_stock(self.base) and (capacity, self.budget) != (None, None):
            changes |= {"capacity": capacity, "budget": self.budget, "max_wait": None}
        return replace(self.base, **changes)

    def alike(self, scenario: Scenario) -> Scenario:
        """With the search's model, so that its figures can stand beside the search's."""
        return replace(scenario, model=self.base.model)

    def cautious(self, scenario: Scenario) -> Scenario | None:
        """With the MTBF at which the requirement must hold, if that is not the median."""
        if self.base.mtbf_factor == 1 or self.base.confidence == 0.5:
            return None
        return known(scenario, cautious_deviations(self.base))

    def overloads(self, architecture: Architecture) -> bool:
        scenario = self.scenario(architecture)
        return system_of(self.cautious(scenario) or scenario).overloaded

    def allows(self, architecture: Architecture) -> bool:
        """Within the bounds that were given, though perhaps between the values of the grid."""
        for key, value in architecture._asdict().items():
            low, high = self.bounds.get(key, (None, None))
            if key == "depot":
                west, width = _arc(low, high)
                if (value - west + 1e-10) % 360 > width:
                    return False
            elif not (low or 0) <= (value or math.inf) <= (high or math.inf):
                return False
        return True


def space_of(
    scenario: Scenario, vary: Mapping[str, Bounds], max_wait: float | None = None
) -> Space:
    """`max_wait` is the requirement of a link whose fixed depot leaves no room for that key."""
    if not any_cost(scenario):
        raise Refusal(
            "The best architecture is the cheapest, so the search needs costs. Give those of a "
            "spare (spare_cost), a servicer (servicer_cost), a launch (launch_cost), a kg launched "
            "(kg_cost) and waiting (wait_cost), or as many as are known."
        )
    keys = [key for key in KEYS if key in vary and not (key == "capacity" and own_stock(scenario))]
    if not keys:
        raise Refusal("The table's stock column fixes the capacity, so let another input vary.")
    fixed = scenario.capacity, scenario.budget
    changes: dict[str, Any] = {key: DEFAULTS[key] for key in keys} | {
        "capacity": None,
        "budget": None,
    }
    if fixed != (None, None):
        changes["max_wait"] = max_wait
    if scenario.model != "simulated":
        changes["model"] = "simulated" if MODELS["refined"].ignored(scenario) else "refined"
    if not (scenario.modules and scenario.modules.stock):
        changes["stock_list"] = DEFAULTS["stock_list"]
    if "capacity" in keys or own_stock(scenario):
        fixed = None, None
    if not own_stock(scenario):
        scenario = resizable(scenario)
        costs = types.cost_per_year if (types := types_of(scenario)) else np.zeros(1)
        if fixed == (None, None) and 0 < costs.min() < costs.max():
            changes["allocate"] = "cost"
    return Space(replace(scenario, **changes), tuple((key, vary[key]) for key in keys), *fixed)


def _whole(low: float | None, high: float | None, usual_high: float, key: str) -> list[int]:
    least = int(low or 1)
    usual_high = min(max(usual_high, 2 * least - 1), number(key).high)
    return list(range(least, math.ceil(high or usual_high) + 1))


def _servicers(base: Scenario, low: float | None, high: float | None) -> list[int]:
    """Enough to be half idle on thrifty single trips, and a few more."""
    thrifty = replace(base, carry=1, max_dv=base.max_dv or 100)
    if base.confidence > 0.5:
        thrifty = known(thrifty, cautious_deviations(base))
    enough = max(2 * system_of(thrifty).offered_load + 3, 6)
    return _whole(low, high, min(enough, base.n), "servicers")


def _carry(base: Scenario, low: float | None, high: float | None) -> list[int]:
    return _whole(low, high, min(_MOST_CARRIED, base.n), "carry")


def _min_load(base: Scenario, low: float | None, high: float | None) -> list[int]:
    """Up to three years' failures, and no more than a rocket carries."""
    failures = 3 * HOURS_PER_YEAR * base.n / base.mtbf
    loads = _whole(low, high, min(max(failures, 20), base.rocket or math.inf), "min_load")
    if len(loads) <= _MOST_LOADS:
        return loads
    return sorted({round(each) for each in np.geomspace(loads[0], loads[-1], _MOST_LOADS).tolist()})


def _max_dv(base: Scenario, low: float | None, high: float | None) -> list[float | None]:
    """The quickest first."""
    least = low or min(_LEAST_DV_M_S, (high or math.inf) / 2)
    least, most = max(least, number("max_dv").low), high or max(_MOST_DV_M_S, least)
    limits = {least, most, *(each for each in _DV_LADDER if least < each < most)}
    return [*[None] * (high is None), *sorted(limits, reverse=True)]


def _arc(west: float | None, east: float | None) -> tuple[float, float]:
    """Where the bounds of the depot begin, and how far east they run, with room for rounding."""
    west, east = -180 if west is None else west, 180 if east is None else east
    return west, (360 if east - west >= 360 else (east - west) % 360) + 1e-9


def _depot(base: Scenario, west: float | None, east: float | None) -> list[float]:
    """Even steps, and the slots of the satellites with most modules, to which trips are free."""
    west, width = _arc(west, east)
    step = _DEPOT_STEP_DEG if width >= _FEWEST_DEPOT_STEPS * _DEPOT_STEP_DEG else 1
    fleet = fleet_of(base)
    slots = fleet.longitudes_deg[np.argsort(-fleet.shares, kind="stable")].tolist()
    inside = [
        [each for each in places if (each - west) % 360 <= width]
        for places in (slots, range(-180, 180, step))
    ]
    ends = [round((end + 180) % 360 - 180, 8) for end in (west, west + width)]
    places = {each + 0.0 for each in (*inside[0][:_MOST_SLOTS], *inside[1], *ends)}
    return sorted(places, key=lambda each: (abs(each), each < 0))


_GRIDS: dict[str, Any] = {
    "servicers": _servicers,
    "carry": _carry,
    "max_dv": _max_dv,
    "min_load": _min_load,
    "depot": _depot,
}
