"""The public functions: a scenario in, a frozen result out."""

from dataclasses import dataclass

from oos_core import sizing
from oos_core.analysis import Analysis, KneePoint
from oos_core.curve import Curve, Point
from oos_core.notices import notices
from oos_core.scenario import Scenario
from oos_core.simulation import Simulation, simulate_capacity


@dataclass(frozen=True, kw_only=True)
class Solution:
    """The design that a scenario asks for, and the curve that it lies on."""

    link: str
    design: Point
    no_stockout_wait_hours: float
    knee_points: tuple[KneePoint, ...]
    curve: tuple[Point, ...]
    cheapest: Point | None  # given both costs
    warnings: tuple[str, ...]


def solution_of(analysis: Analysis) -> Solution:
    scenario = analysis.scenario
    design = analysis.required_design()
    warnings = [str(notice) for notice in notices(analysis)]
    if (scenario.spare_cost is None) != (scenario.wait_cost is None):
        warnings.append("Finding the cheapest depot takes both spare_cost and wait_cost.")
    return Solution(
        link=scenario.to_link(),
        design=design,
        no_stockout_wait_hours=analysis.system.no_stockout_wait_hours,
        knee_points=analysis.knee_points,
        curve=tuple(analysis.points),
        cheapest=analysis.cheapest,
        warnings=(*warnings, *(scenario.fleet.warnings if scenario.fleet else ())),
    )


def solve(scenario: Scenario) -> Solution:
    """Size the depot with the scenario's model. Raises `Refusal` if no design can be had.

    >>> design = solve(Scenario(mtbf=20_000, fill=0.95)).design
    >>> design.capacity, round(design.wait_hours, 1)
    (17, 90.8)
    """
    return solution_of(Analysis(scenario))


def design_capacity(scenario: Scenario) -> int:
    """A fixed capacity can be simulated even where a model has no answer for it."""
    if scenario.capacity is not None:
        return scenario.capacity
    return sizing.needed(Curve(scenario)).capacity


def simulate(scenario: Scenario, *, runs: int | None = None) -> Simulation:
    """Simulate the scenario's design, for `runs` runs or else until the mean is within 2%."""
    return simulate_capacity(scenario, design_capacity(scenario), runs=runs)
