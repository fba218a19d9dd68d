"""What every model does and declares. Studies and notices know a model by this alone."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, Self

import numpy as np

from oos_core.arrays import Floats, Ints
from oos_core.inputs.scenario import DEFAULTS, Scenario
from oos_core.system import System, Types
from oos_core.words import HOURS_PER_YEAR

# These ask a question of a system, and say nothing of how it works.
QUESTION_KEYS = frozenset(
    {"fill", "capacity", "max_wait", "budget", "model", "seed", "mtbf_factor", "confidence"}
    | {"spare_cost", "wait_cost", "servicer_cost", "launch_cost", "kg_cost"}
)
# Every model reads these: the paper's inputs, and those that only set trips, masses and lists.
COMMON_KEYS = frozenset(
    {"mtbf", "n", "lead", "interval", "repair", "satellites", "depot", "max_dv", "fleet"}
    | {"dry_mass", "isp", "thrust", "module_mass", "allocate", "stock_list"}
)


class Performance(NamedTuple):
    """A model's answer at each capacity asked for; NaN where it has none."""

    wait_hours: Floats
    fill_rate: Floats
    demand_per_hour: Floats
    launches_per_hour: Floats  # flown, the lost ones among them
    percentile_hours: Floats = np.array(np.nan)  # the wait that the link's `percentile` keep within
    module_kg: Floats = np.array(np.nan)  # the mean over failures, if the model tells types apart
    propellant_kg_per_hour: Floats = np.array(np.nan)  # if it does not follow from the demand


class Workload(NamedTuple):
    """What keeping up with the failures takes, at one capacity."""

    utilisation: float  # the share of the servicers' time in trips, repairs and turnaround
    stops_per_trip: float
    delta_v_m_s_per_trip: float
    delta_v_m_s_per_year: float  # of all the servicers
    trip_hours: float  # from leaving the depot to the end of a failure's repair
    spares_per_launch: float
    working_share: float  # of the modules


@dataclass(frozen=True, kw_only=True)
class TypePoint:
    """How one type of module fares under a stock list."""

    name: str
    stock: int
    wait_hours: float
    fill_rate: float
    wait_share: float  # of all the hours that modules wait
    failures_per_year: float


class StockLists(ABC):
    """Stock lists for several types of module. An array of them has a column for each type.

    A list's total is its product with the types' `weights`.
    """

    def __init__(self, types: Types) -> None:
        self.types = types

    def at(self, capacities: Ints) -> Ints:
        """The `best` lists, but at its own size any list that is fixed."""
        if (own := self.types.stock) is None:
            return self.best(capacities)
        stock = np.tile(own, (capacities.size, 1))
        if (others := capacities != own.sum()).any():  # or else nothing need be chosen
            stock[others] = self.best(capacities[others])
        return stock

    @abstractmethod
    def best(self, capacities: Ints) -> Ints:
        """A list of so many spares for each capacity, with the least mean wait for its total.

        It never depends on what else is asked for. Totals rise with the capacity, so by mass or
        cost a list may fall short of the `efficient` ones, where those jump.
        """

    @abstractmethod
    def efficient(self, low: float, high: float) -> Ints:
        """The best list within the total `low`, and then better ones, up to `high`."""

    @abstractmethod
    def performance(self, stock: Ints) -> Performance:
        """Of each list."""

    @abstractmethod
    def by_type(self, stock: Ints) -> tuple[TypePoint, ...]:
        """Of one list."""

    @abstractmethod
    def declines(self, stock: Ints) -> list[str]:
        """As `Model.declines`, for one list."""


class Truth(NamedTuple):
    """The likeliest true wait, and how far from it the true one has been found to lie."""

    wait_hours: float
    within_hours: float
    reasons: Sequence[str] = ()  # for which that is further than usual
    fill_checked: bool = True


class Model(ABC):
    """One way to predict how one system performs.

    A model does not cover an input that is in neither `reads` nor `assumes`. So a new input is
    never ignored in silence: a link that sets it goes to a later model. The last must cover all.
    """

    name: ClassVar[str]  # the value of the link key `model`
    reads: ClassVar[frozenset[str]]  # the link keys that it honours
    assumes: ClassVar[Mapping[str, str]] = {}  # those that it answers without, and what it assumes
    instant: ClassVar[bool] = True  # or else too slow for a slider move

    def __init__(self, scenario: Scenario, system: System) -> None:
        self.scenario = scenario
        self.system = system

    @classmethod
    def ignored(cls, scenario: Scenario) -> list[str]:
        """The inputs that are set, and that it answers without."""
        return _those_set(scenario, set(cls.assumes))

    @classmethod
    def uncovered(cls, scenario: Scenario) -> list[str]:
        """The inputs that are set, and that keep it from answering."""
        keys = DEFAULTS.keys() - QUESTION_KEYS - cls.reads - set(cls.assumes)
        if scenario.modules and len(scenario.modules.types) == 1:
            keys -= {"modules"}
        return _those_set(scenario, keys)

    @property
    def lists(self) -> StockLists | None:
        """What chooses the list at each capacity, if there are several types."""
        return None

    @abstractmethod
    def evaluate(self, capacities: Ints) -> Performance:
        """The answer at each capacity. Waits never rise with it, and fill rates never fall."""

    @classmethod
    def evaluate_together(cls, wanted: Sequence[tuple[Self, Ints]]) -> list[Performance]:
        """`evaluate` for several systems, which some models can do far quicker than one by one."""
        return [model.evaluate(capacities) for model, capacities in wanted]

    @property
    @abstractmethod
    def no_stockout_wait_hours(self) -> float:
        """E[W] with an endless depot."""

    @property
    def no_stockout_percentile_hours(self) -> float:
        """The link's percentile of the wait with an endless depot, if it reads `percentile`."""
        raise NotImplementedError

    @abstractmethod
    def rough_capacity(self, fill_rate: float) -> int:
        """Where a search for this fill rate should start."""

    def workload(self, capacity: int, performance: Performance) -> Workload:
        """With one repair on each trip, all of it follows from the demand."""
        system, demand = self.system, performance.demand_per_hour.item()
        launched = demand / system.launches.success
        return Workload(
            utilisation=min(demand * system.mean_service_hours / system.servicers.count, 1),
            stops_per_trip=1,
            delta_v_m_s_per_trip=system.trips.mean_delta_v_m_s,
            delta_v_m_s_per_year=system.trips.mean_delta_v_m_s * demand * HOURS_PER_YEAR,
            trip_hours=system.trips.mean_outbound_hours + system.modules.repair_hours,
            spares_per_launch=launched / performance.launches_per_hour.item(),
            working_share=1 - demand * performance.wait_hours.item() / system.modules.count,
        )

    def by_type(self, capacity: int) -> tuple[TypePoint, ...]:
        """For a model of several types that has no `lists` to ask."""
        raise NotImplementedError

    def extremes(self) -> tuple[Self, Self] | None:
        """If it samples, itself at the better and the worse end of its 95% intervals."""
        return None

    def truth(self, wait_hours: float, fill_rate: float) -> Truth | None:
        """Where simulation would put a wait that it gave, if that has been measured."""
        return None

    def declines(self, fill_rate: float, utilisation: float) -> list[str]:
        """A phrase for each reason that it leaves this design to the next model."""
        return []

    def why_no_answer(self) -> str:
        """Why `evaluate` gives NaN for a small depot, if it ever does."""
        return "so small a depot is outside its range"

    def why_off(self, wait_hours: float | None, truer_hours: float) -> str:
        """Its likeliest fault, where a finer model gives another wait. Follows the model's name."""
        return "is rougher"


def _those_set(scenario: Scenario, keys: set[str]) -> list[str]:
    return [key for key in DEFAULTS if key in keys and getattr(scenario, key) != DEFAULTS[key]]
