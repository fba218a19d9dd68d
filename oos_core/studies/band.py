"""The band that an uncertain MTBF puts round the curve."""

import numpy as np

from oos_core.inputs.depots import built, resizable
from oos_core.studies.analysis import Analysis
from oos_core.studies.curve import Curve
from oos_core.studies.designs import instant_designs
from oos_core.studies.results import Edge, Point
from oos_core.studies.uncertainty import BAND_DEVIATIONS, known


def band(analysis: Analysis) -> list[Edge]:
    """Depots of the curve, each with its wait at the 95th and at the 5th percentile of the MTBF.

    Where either end needs simulation, only the knee points and the design are solved, and the
    band is empty until they all are.
    """
    scenario, answer = resizable(analysis.scenario), analysis.answer
    if scenario.mtbf_factor == 1 or not answer.marked:
        return []
    ends = [known(scenario, way * BAND_DEVIATIONS) for way in (1, -1)]
    points = list({point.depot: point for point in answer.marked}.values())
    tried = answer.design or points[-1]
    depots = [built(end, tried.capacity, tried.stock) for end in ends]
    if not any(design.provisional for design in instant_designs(depots)):
        every = (*analysis.sampled.points, *filter(None, [answer.design]))
        points = list({point.depot: point for point in every}.values())
        return list(map(Edge, points, *(_by_formula(Curve(end), points) for end in ends)))
    design_of = analysis.designer("band")
    designs = [[design_of(built(end, p.capacity, p.stock)) for p in points] for end in ends]
    if any(design.provisional for row in designs for design in row):
        return []
    low, high = ([d.point.wait_hours if d.point else None for d in row] for row in designs)
    return list(map(Edge, points, low, high))


def _by_formula(curve: Curve, points: list[Point]) -> list[float | None]:
    if lists := curve.model.lists:
        waits = lists.performance(np.array([point.stock for point in points])).wait_hours
    else:
        waits = curve.at([point.capacity for point in points]).wait_hours
    return [None if np.isnan(wait) else wait for wait in waits.tolist()]
