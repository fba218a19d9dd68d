"""The public functions: a scenario in, a frozen result out."""

from dataclasses import dataclass

from oos_core.inputs.scenario import Scenario
from oos_core.models.simulated import Simulation, simulate_capacity
from oos_core.reporting.notices import notices
from oos_core.studies import sizing
from oos_core.studies.analysis import Analysis
from oos_core.studies.curve import Curve
from oos_core.studies.results import KneePoint, Point


@dataclass(frozen=True, kw_only=True)
class Solution:
    """The design that a scenario asks for, and the curve that it lies on."""

    link: str
    design: Point
    no_stockout_wait_hours: float
    knee_points: tuple[KneePoint, ...]
    curve: tuple[Point, ...]
    cheapest: Point | None  # given both costs
    cheapest_meeting_requirement: Point | None  # and if any depot meets it
    warnings: tuple[str, ...]


def solution_of(analysis: Analysis) -> Solution:
    scenario, answer = analysis.scenario, analysis.answer
    design = answer.required_design()
    warnings = [str(notice) for notice in notices(analysis)]
    if (scenario.spare_cost is None) != (scenario.wait_cost is None):
        warnings.append("Finding the cheapest depot takes both spare_cost and wait_cost.")
    return Solution(
        link=scenario.to_link(),
        design=design,
        no_stockout_wait_hours=answer.no_stockout_wait_hours,
        knee_points=answer.knee_points,
        curve=tuple(analysis.sampled.points),
        cheapest=answer.cheapest,
        cheapest_meeting_requirement=answer.cheapest_meeting_requirement,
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
