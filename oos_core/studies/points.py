"""From a model's arrays to points, with their masses and costs."""

from collections.abc import Iterable, Sequence
from dataclasses import fields

import numpy as np

from oos_core.arrays import Floats, Ints
from oos_core.inputs.scenario import Scenario
from oos_core.models import Performance
from oos_core.studies.costs import costs_of, priced
from oos_core.studies.results import Point
from oos_core.system import System
from oos_core.words import HOURS_PER_YEAR

_UNSET = {each.name: None for each in fields(Point)}


def _point(names: Iterable[str], row: Sequence[object]) -> Point:
    """A frozen dataclass's own constructor would double the time that a curve's points take."""
    point = object.__new__(Point)
    vars(point).update(_UNSET)
    vars(point).update(zip(names, row, strict=True))
    return point


def _masses(system: System, answers: Performance) -> dict[str, Floats]:
    """A lost spare is launched again. Propellant never runs short, so none is counted as lost."""
    failures_per_year = answers.demand_per_hour * HOURS_PER_YEAR
    module_kg = np.where(np.isnan(answers.module_kg), system.modules.mass_kg, answers.module_kg)
    spares_kg = failures_per_year * module_kg / system.launches.success
    if (burn := system.trips.mean_burn) is None:
        return {"launched_kg_per_year": spares_kg} if system.modules.mass_kg else {}
    measured_kg = answers.propellant_kg_per_hour * HOURS_PER_YEAR
    single_trips_kg = failures_per_year * burn * ((system.servicers.dry_mass_kg or 0) + module_kg)
    burnt_kg = np.where(np.isnan(measured_kg), single_trips_kg, measured_kg)
    return {"propellant_kg_per_year": burnt_kg, "launched_kg_per_year": spares_kg + burnt_kg}


def points_of(
    scenario: Scenario,
    system: System,
    stock: Ints,
    answers: Performance,
    intervals: Sequence[tuple[float, ...]] = (),
) -> list[Point]:
    """A point for each row of `stock` that has an answer."""
    columns = {
        "capacity": stock.sum(axis=1),
        "wait_hours": answers.wait_hours,
        "fill_rate": answers.fill_rate,
        "demand_rate_per_hour": answers.demand_per_hour,
        "launches_per_year": answers.launches_per_hour * HOURS_PER_YEAR,
    }
    if not np.isnan(answers.percentile_hours).all():
        columns["percentile_wait_hours"] = answers.percentile_hours
    if system.modules.mass_kg or system.servicers.exhaust_m_s:
        columns |= _masses(system, answers)
    if (types := system.types) and types.mass_kg.any():
        columns["stock_kg"] = stock @ types.mass_kg
    if types and not np.isnan(types.cost_per_year).any():
        columns["stock_cost_per_year"] = stock @ types.cost_per_year
    values = {name: column.tolist() for name, column in columns.items()}
    if types:
        values["stock"] = list(map(tuple, stock.tolist()))
    if intervals:
        values["wait_ci95_hours"] = intervals
    points = [
        _point(values, row)
        for row in zip(*values.values(), strict=True)
        if row[1] == row[1]  # the wait is not NaN
    ]
    for each in points if priced(scenario) else ():
        vars(each)["cost_per_year"] = costs_of(scenario, each).total
    return points
