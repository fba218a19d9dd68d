"""One design for each of many scenarios, which is all that a sweep or a map needs."""

from collections.abc import Sequence

from oos_core.inputs.scenario import Scenario, system_of
from oos_core.models import answering
from oos_core.studies import sizing
from oos_core.studies.curve import Curve
from oos_core.studies.results import Design, Point
from oos_core.studies.survey import Survey

_AT_ONCE = 25


def declined(curve: Curve, design: Point | None) -> list[str]:
    """Why an instant model leaves its design to simulation, if it does."""
    if design is None:
        return curve.model.declines(curve.scenario.fill, min(curve.system.load, 1))
    return curve.model.declines(design.fill_rate, curve.workload(design.capacity).utilisation)


def _design(scenario: Scenario, curve: Curve, point: Point | None, *, final: bool) -> Design:
    system = curve.system if curve.scenario is scenario else system_of(scenario)
    return Design(
        point=point,
        workload=curve.workload(point.capacity) if point else None,
        overloaded=system.overloaded,
        model=curve.model.name,
        provisional=not final,
    )


def instant_designs(scenarios: Sequence[Scenario]) -> list[Design]:
    """Those that simulation must answer are provisional."""
    designs = []
    for start in range(0, len(scenarios), _AT_ONCE):
        batch = scenarios[start : start + _AT_ONCE]
        curves = list(map(Curve, batch))
        for scenario, curve, point in zip(batch, curves, sizing.designs(curves), strict=True):
            if scenario.percentile and scenario.max_wait is not None:
                point = None  # it would answer another question
            final = answering(scenario).instant and not declined(curve, point)
            designs.append(_design(scenario, curve, point, final=final))
    return designs


def simulated_design(scenario: Scenario, effort: float = 1.0) -> Design:
    """With the whole `effort`, it is the design that the whole curve would have."""
    survey = Survey.of_design(scenario, effort)
    curve = survey.curve()
    point = None if survey.refusal else sizing.if_any(sizing.design, curve)
    return _design(scenario, curve, point, final=True)


def final_design(scenario: Scenario) -> Design:
    [design] = instant_designs([scenario])
    return simulated_design(scenario) if design.provisional else design
