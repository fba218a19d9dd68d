"""Every input to a design, each declared once."""

from dataclasses import dataclass, fields
from typing import Any, Self

from oos_core.errors import Refusal
from oos_core.inputs.links.fleet import PackedFleet
from oos_core.inputs.links.reading import read_link
from oos_core.inputs.links.text import write_link
from oos_core.inputs.parameters import (
    Choice,
    Duration,
    Interval,
    Longitude,
    Money,
    Number,
    Share,
    Speed,
    declare,
    declared,
)
from oos_core.system import MAX_CAPACITY, Launches, Modules, Servicers, System, plan_trips
from oos_core.system.fleet import MAX_MODULES, MAX_SATELLITES, Fleet, even_ring
from oos_core.system.schedules import SCHEDULES

PAPER_MODULES = 50
# The inputs that every link spells out.
MAIN_KEYS = ("mtbf", "n", "lead", "interval", "fill")
SIZING_KEYS = ("fill", "capacity", "max_wait")


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """A frozen, validated set of inputs. Each argument is the link key of the same name."""

    mtbf: float = declare(
        20_000.0,
        Duration(
            label="MTBF",
            symbol="1/α",
            help="Mean time between failures of one module.",
            low=100,
            high=1e7,
        ),
    )
    # Left out, it becomes the fleet's total, or the paper's 50 on the evenly spaced ring.
    n: int = declare(
        None,
        Number(
            label="Modules",
            noun="module",
            symbol="N",
            help="Replaceable modules across all satellites.",
            low=1,
            high=MAX_MODULES,
            whole=True,
        ),
    )
    lead: float = declare(
        2_160.0,
        Duration(
            label="Lead time",
            symbol="L",
            help="From ordering spares to their arrival at the depot.",
            low=0,
            high=87_600,
        ),
    )
    interval: float = declare(
        1_213.4,
        Interval(
            label="Launch interval",
            symbol="1/β",
            help="Mean time between chances to launch spares.",
            low=24,
            high=87_600,
        ),
    )
    fill: float = declare(
        0.95,
        Share(
            label="Fill rate",
            symbol="Φ",
            help="Share of failures that must find a spare in stock.",
            low=0.5,
            high=0.99999,
        ),
    )
    capacity: int | None = declare(
        None,
        Number(
            label="Fixed capacity",
            symbol="C",
            unit="spares",
            noun="spare",
            help="Fixes the depot's size, in place of the fill rate.",
            unset="not fixed",
            low=0,
            high=MAX_CAPACITY,
            whole=True,
        ),
    )
    max_wait: float | None = declare(
        None,
        Duration(
            label="Longest wait",
            help="Sizes the depot to meet this mean wait, in place of the fill rate.",
            unset="no limit",
            low=0,
            high=1e9,
        ),
    )
    percentile: float | None = declare(
        None,
        Share(
            label="Share within that wait",
            help="The longest wait then holds for this share of failures, in place of the mean.",
            unset="the mean",
            low=0.5,
            high=0.999,
        ),
    )
    repair: float = declare(
        4.0,
        Duration(label="Repair time", help="To swap a module, once docked.", low=0, high=8_760),
    )
    satellites: int = declare(
        10,
        Number(
            label="Satellites",
            noun="satellite",
            help="Evenly spaced, the first at 0°E. A loaded fleet takes their place.",
            low=1,
            high=MAX_SATELLITES,
            whole=True,
        ),
    )
    depot: float = declare(
        0.0,
        Longitude(
            label="Depot longitude",
            help="Where the depot sits on the ring.",
        ),
    )
    max_dv: float | None = declare(
        None,
        Speed(
            label="Δv limit a leg",
            help="The servicer takes the quickest phasing manoeuvre within this limit.",
            unset="no limit",
            low=1,
            high=100_000,
        ),
    )
    servicers: int = declare(
        1,
        Number(
            label="Servicers",
            noun="servicer",
            help="All alike, and all based at the depot.",
            low=1,
            high=100,
            whole=True,
        ),
    )
    turnaround: float = declare(
        0.0,
        Duration(
            label="Turnaround",
            help="At the depot after each trip, to load and refuel.",
            low=0,
            high=8_760,
        ),
    )
    carry: int = declare(
        1,
        Number(
            label="Spares a trip",
            unit="spares",
            noun="spare",
            help="The most that a servicer takes, and so the most repairs on one trip.",
            low=1,
            high=20,
            whole=True,
        ),
    )
    schedule: str = declare(
        "random",
        Choice(
            label="Launch dates",
            help="Chances to launch come at random, or exactly one launch interval apart.",
            options={name: schedule.label for name, schedule in SCHEDULES.items()},
        ),
    )
    min_load: int = declare(
        1,
        Number(
            label="Least load",
            unit="spares",
            noun="spare",
            help="A launch waits for this many, unless a failure has no spare coming.",
            low=1,
            high=MAX_CAPACITY,
            whole=True,
        ),
    )
    launch_success: float = declare(
        1.0,
        Share(
            label="Launch success",
            help="The chance that a launch delivers. A loss is found out when it was due.",
            low=0.5,
            high=1,
        ),
    )
    model: str = declare(
        "published",
        Choice(
            label="Model",
            help="The paper's equations, a closer model, or simulation. One that does not cover "
            "the inputs leaves them to the next.",
            options={"published": "Published", "refined": "Refined", "simulated": "Simulated"},
        ),
    )
    resupply: str = declare(
        "backorder",
        Choice(
            label="Resupply rule",
            help="Simulation only. Backorder also orders for waiting failures; shelf does not.",
            options={"backorder": "Backorder", "shelf": "Shelf"},
        ),
    )
    rocket: int | None = declare(
        None,
        Number(
            label="Rocket limit",
            unit="spares",
            noun="spare",
            help="Simulation only. The most spares that one launch carries.",
            unset="no limit",
            low=1,
            high=1_000_000,
            whole=True,
        ),
    )
    horizon: float | None = declare(
        None,
        Duration(
            label="Mission length",
            help="Simulation only. A mission of this length, starting from a full depot.",
            unset="long run",
            low=1,
            high=1e8,
        ),
    )
    seed: int = declare(
        1,
        Number(
            label="Seed",
            help="The same seed gives the same simulation.",
            low=0,
            high=2**32 - 1,
            whole=True,
        ),
    )
    spare_cost: float | None = declare(
        None,
        Money(
            label="Cost of a spare",
            unit="/yr",
            help="Of one slot in the depot for a year, in any currency.",
            unset="not given",
            low=1e-9,
            high=1e15,
        ),
    )
    wait_cost: float | None = declare(
        None,
        Money(
            label="Cost of waiting",
            unit="/h",
            help="Of one module out of service for an hour, in the same currency.",
            unset="not given",
            low=0,
            high=1e15,
        ),
    )
    fleet: Fleet | None = declare(None, PackedFleet(label="Fleet", unset="evenly spaced"))

    def __post_init__(self) -> None:
        for key, parameter in PARAMETERS.items():
            value = getattr(self, key)
            if value is not None or DEFAULTS[key] is not None:
                object.__setattr__(self, key, parameter.check(value))
        if self.n is None:
            object.__setattr__(self, "n", self.fleet.modules if self.fleet else PAPER_MODULES)
        if self.capacity is not None and self.max_wait is not None:
            raise Refusal("Give a fixed capacity or a longest wait, not both.")

    @classmethod
    def from_link(cls, text: str) -> Self:
        """Read a whole link, or just its query. A missing key takes its default."""
        reading = read_link(text, PARAMETERS)
        if reading.problems:
            raise Refusal(" ".join(each.message for each in reading.problems.values()))
        return cls(**{key: value for key, value in reading.values.items() if key in PARAMETERS})

    def to_link(self) -> str:
        """The query, and for a fleet the fragment, to put after the dashboard's address."""
        return write_link(link_texts(self))


PARAMETERS = declared(Scenario)
DEFAULTS: dict[str, Any] = {each.name: each.default for each in fields(Scenario)}


def number(key: str) -> Number:
    """The declaration of a numeric input."""
    parameter = PARAMETERS[key]
    assert isinstance(parameter, Number)
    return parameter


def link_texts(scenario: Scenario) -> dict[str, str]:
    """The main inputs, and every other that is not at its default."""
    return {
        key: parameter.format(value)
        for key, parameter in PARAMETERS.items()
        if (value := getattr(scenario, key)) != DEFAULTS[key] or key in MAIN_KEYS
    }


def requirement_in_words(scenario: Scenario) -> str:
    if scenario.max_wait is None:
        return f"a fill rate of {PARAMETERS['fill'].describe(scenario.fill)}"
    limit = PARAMETERS["max_wait"].describe(scenario.max_wait)
    if scenario.percentile is None:
        return f"a mean wait of at most {limit}"
    return f"{PARAMETERS['percentile'].describe(scenario.percentile)} of waits within {limit}"


def fleet_of(scenario: Scenario) -> Fleet:
    """The loaded fleet, or else the evenly spaced ring."""
    return scenario.fleet or even_ring(scenario.satellites)


def system_of(scenario: Scenario) -> System:
    """The scenario in plain numbers, with its trips worked out."""
    servicers = Servicers(
        scenario.depot, scenario.max_dv, scenario.servicers, scenario.turnaround, scenario.carry
    )
    return System(
        modules=Modules(scenario.n, scenario.mtbf, scenario.repair),
        servicers=servicers,
        launches=Launches(
            lead_hours=scenario.lead,
            interval_hours=scenario.interval,
            orders_for_backorders=scenario.resupply == "backorder",
            most_spares=scenario.rocket,
            schedule=SCHEDULES[scenario.schedule],
            least_spares=scenario.min_load,
            success=scenario.launch_success,
        ),
        trips=plan_trips(fleet_of(scenario), servicers),
    )
