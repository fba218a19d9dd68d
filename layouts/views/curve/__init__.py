"""The Curve view: the wait against capacity, and its check by simulation."""

from collections.abc import Mapping, Sequence

from layouts.charts.style import Size, blank
from layouts.controls import axes_buttons
from layouts.panel import Fixtures, Panel
from layouts.render import render
from layouts.views.curve.chart import curve_chart
from layouts.views.curve.simulation_charts import exceedance_chart, timeline_chart
from oos_core.inputs.links.page_keys import ViewOptions
from oos_core.models.simulated.results import Simulation, Timeline
from oos_core.reporting import sheets
from oos_core.studies.results import Answer, Sample, SampledCurve, Waits

EXPORT = "curve"
FIXTURES = Fixtures(tools=[axes_buttons()], exports={EXPORT: "Curve as CSV"})


def panel(
    answer: Answer,
    sampled: SampledCurve,
    others: Mapping[str, Waits],
    options: ViewOptions,
    size: Size,
    simulated: Sequence[Simulation | Timeline | str],
) -> Panel:
    """`simulated` holds what has come in so far; a string says why a step was refused."""
    runs = {part.capacity: part for part in simulated if isinstance(part, Simulation)}
    design, simulating = answer.design, options.sim == "1"
    knees = sheets.knee_points(answer, runs if simulating and not sampled.samples else None)
    parts = sheets.wait_parts(answer) if design else None
    capacity = design.capacity if design else answer.scenario.capacity
    checked = None if capacity is None else runs.get(capacity)
    simulation = sheets.simulation(checked) if checked else None

    below = [exceedance_chart(checked)] if checked else []
    below += [timeline_chart(part) for part in simulated if isinstance(part, Timeline)]
    chart = blank("The model has no answer<br>at any capacity up to the limit.")
    if sampled.points:
        checks = [Sample(c, run.wait_hours, run.wait_ci95_hours) for c, run in runs.items()]
        chart = curve_chart(answer, sampled, others, options, size, checks)
    return Panel(
        chart,
        below=below,
        status=render(
            "curve/status",
            simulating=simulating,
            seed=answer.scenario.seed,
            answers=bool(sampled.samples) or answer.provisional,
            refusals=dict.fromkeys(part for part in simulated if isinstance(part, str)),
        ),
        details=render(
            "curve/details",
            answer=answer,
            sampled=sampled,
            knees=knees,
            parts=parts,
            simulation=simulation,
        ),
        tables=[each for each in (knees, parts, simulation, sheets.curve(answer, sampled)) if each],
    )
