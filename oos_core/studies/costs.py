"""What a design costs a year."""

from typing import NamedTuple

from oos_core.inputs.building import replaced_by_table
from oos_core.inputs.scenario import Scenario
from oos_core.studies.results import Point
from oos_core.words import HOURS_PER_YEAR


class Costs(NamedTuple):
    """Each for a year. A cost that is not given counts as nothing."""

    spares: float
    servicers: float
    launches: float
    launched_mass: float
    waiting: float

    @property
    def running(self) -> float:
        """All but the waiting."""
        return self.spares + self.servicers + self.launches + self.launched_mass

    @property
    def total(self) -> float:
        return self.running + self.waiting


def costs_of(scenario: Scenario, point: Point) -> Costs:
    of_spares = point.stock_cost_per_year
    modules_down = point.demand_rate_per_hour * point.wait_hours
    return Costs(
        spares=(scenario.spare_cost or 0) * point.capacity if of_spares is None else of_spares,
        servicers=scenario.servicer_cost * scenario.servicers,
        launches=scenario.launch_cost * point.launches_per_year,
        launched_mass=scenario.kg_cost * (point.launched_kg_per_year or 0),
        waiting=(scenario.wait_cost or 0) * HOURS_PER_YEAR * modules_down,
    )


def spares_priced(scenario: Scenario) -> bool:
    """Whether every slot has a cost: the scenario's, or its own type's."""
    return scenario.spare_cost is not None or "spare_cost" in replaced_by_table(scenario)


def priced(scenario: Scenario) -> bool:
    """Whether there is a total cost, and so a cheapest depot."""
    return scenario.wait_cost is not None and spares_priced(scenario)


def any_cost(scenario: Scenario) -> bool:
    running = scenario.servicer_cost, scenario.launch_cost, scenario.kg_cost
    return spares_priced(scenario) or scenario.wait_cost is not None or any(running)


def missing_costs(scenario: Scenario) -> list[str]:
    """The inputs without which some part of the cost counts as nothing."""
    given = {
        "spare_cost": spares_priced(scenario),
        "servicer_cost": scenario.servicer_cost,
        "launch_cost": scenario.launch_cost,
        "kg_cost": scenario.kg_cost,
        "module_mass": scenario.module_mass or "module_mass" in replaced_by_table(scenario),
        "dry_mass": scenario.dry_mass,
        "isp": scenario.isp,
        "wait_cost": scenario.wait_cost is not None,
    }
    return [key for key, value in given.items() if not value]
