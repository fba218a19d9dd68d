"""Each view's charts, text and tables, from results that are already computed."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from layouts.charts.comparison import comparison_chart
from layouts.charts.costs import cost_chart
from layouts.charts.curve import curve_chart
from layouts.charts.fleet import placement_chart, ring_chart
from layouts.charts.simulation import exceedance_chart, timeline_chart
from layouts.charts.style import Figure, Size, blank
from layouts.charts.tornado import tornado_chart
from layouts.charts.trade import trade_chart
from layouts.render import render
from oos_core import tables
from oos_core.analysis import Analysis
from oos_core.comparison import Option, compare
from oos_core.curve import Point
from oos_core.notices import Notice
from oos_core.placement import Placement
from oos_core.scenario import LINK_PARAMETERS, fleet_of
from oos_core.sensitivity import Margin, Swing, swing_table
from oos_core.simulation import Simulation, Timeline
from oos_core.sizing import requirement_in_words
from oos_core.tables import Facts, Table
from oos_core.trade import Cell, TradeSpace
from oos_core.view_options import ViewOptions
from oos_core.words import count, hours


class View(NamedTuple):
    """What one view puts on the page or in a report."""

    chart: Figure
    beside: Sequence[Figure] = ()
    below: Sequence[Figure] = ()
    status: str = ""  # HTML for the toolbar
    details: str = ""  # HTML for under the charts
    tables: Sequence[Table | Facts] = ()  # the same numbers, for the workbook


def nothing(message: str) -> View:
    return View(blank(message))


NEEDS_MENDING = nothing("No result until the input is mended.")
NEEDS_DESIGN = nothing("This view needs a design.")
NEEDS_COSTS = nothing(
    "To find the cheapest depot, give the yearly cost<br>of a spare's slot, and the hourly cost "
    "of a<br>module out of service, in any one currency."
)


def problems(by_key: Mapping[str, str]) -> str:
    """What stands in for the answer while the link has a fault."""
    labels = {key: parameter.label for key, parameter in LINK_PARAMETERS.items()}
    return render("problems", problems=by_key, labels=labels)


def answer(analysis: Analysis, notices: Sequence[Notice]) -> str:
    """The figures and warnings above every view."""
    scenario = analysis.scenario
    sized_by = "fixed by you"
    if scenario.capacity is None:
        sized_by = f"for {requirement_in_words(scenario)}"
    return render("answer", analysis=analysis, notices=notices, sized_by=sized_by)


def curve(
    analysis: Analysis,
    options: ViewOptions,
    size: Size,
    simulated: Sequence[Simulation | Timeline | str],
) -> View:
    """`simulated` holds what has come in so far; a string says why a step was refused."""
    runs = {part.capacity: part for part in simulated if isinstance(part, Simulation)}
    design = analysis.design
    knees = tables.knee_points(analysis, runs if options.sim == "1" else None)
    parts = tables.wait_parts(analysis, design) if design else None
    checked = runs.get(design.capacity) if design else None
    simulation = tables.simulation(checked) if checked else None

    below = [exceedance_chart(checked)] if checked else []
    below += [timeline_chart(part) for part in simulated if isinstance(part, Timeline)]
    refusals = dict.fromkeys(part for part in simulated if isinstance(part, str))
    chart = blank("The model has no answer<br>at any capacity up to the limit.")
    if analysis.points:
        chart = curve_chart(analysis, options, size, list(runs.values()))
    return View(
        chart,
        below=below,
        status=render(
            "simulation_status",
            seed=analysis.scenario.seed,
            started=bool(simulated),
            refusals=refusals,
        )
        if options.sim == "1"
        else "",
        details=render("curve", analysis=analysis, knees=knees, parts=parts, simulation=simulation),
        tables=[each for each in (knees, parts, simulation, tables.curve(analysis)) if each],
    )


def costs(analysis: Analysis, cheapest: Point) -> View:
    design = analysis.design
    table = tables.costs(analysis.scenario, [point for point in (cheapest, design) if point])
    return View(
        cost_chart(analysis, cheapest),
        status=render("cost_status", design=design, cheapest=cheapest),
        details=render("costs", design=design, cheapest=cheapest, table=table),
        tables=[tables.costs(analysis.scenario, analysis.points)],
    )


def sensitivity(
    analysis: Analysis,
    span: float,
    needed: Point | None,
    swings: Sequence[Swing],
    margins: Sequence[Margin] | None,
) -> View:
    """`margins` is None while they are still being found."""
    design, requirement = analysis.required_design(), requirement_in_words(analysis.scenario)
    built = tornado_chart(
        f"Mean wait if built with {count(design.capacity, 'spare')}",
        swings,
        span,
        design.wait_hours,
        lambda outcome: outcome.wait_hours,
        hours,
    )
    resized = blank("No depot meets the requirement.")
    if needed:
        resized = tornado_chart(
            "Spares needed to keep the requirement",
            swings,
            span,
            needed.capacity,
            lambda outcome: outcome.capacity,
            "{:,}".format,
        )
    table = swing_table(swings)
    details = render(
        "sensitivity", analysis=analysis, requirement=requirement, margins=margins, swings=swings
    )
    limits = {
        tables.input_column(each.key): "no limit" if each.limit is None else each.limit
        for each in margins or ()
    }
    headline = [each for each in margins or () if each.key in ("mtbf", "lead")]
    return View(
        built,
        [resized],
        status=render("margin_status", margins=headline, scenario=analysis.scenario),
        details=details,
        tables=[table, Facts("Margins", limits)],
    )


def trade(
    analysis: Analysis,
    options: ViewOptions,
    size: Size,
    space: TradeSpace,
    rows: Sequence[Sequence[Cell]],
) -> View:
    return View(
        trade_chart(space, rows, analysis.scenario, options.z, size),
        details=render("trade", space=space, requirement=requirement_in_words(space.base)),
        tables=[space.table(rows)],
    )


def comparison(slots: Mapping[int, tuple[str, Option]], options: ViewOptions, size: Size) -> View:
    table = compare(list(slots.values()))
    return View(
        comparison_chart(slots, options, size),
        details=render("compare", slots=slots, table=table),
        tables=[table],
    )


def fleet(analysis: Analysis, placement: Placement | None) -> View:
    design = analysis.design
    return View(
        ring_chart(analysis),
        beside=[placement_chart(analysis, design, placement)] if design else [],
        status=render("best_position", best=placement and placement.best),
        details=render("fleet", analysis=analysis, fleet=fleet_of(analysis.scenario)),
    )


def fleet_table(analysis: Analysis) -> str:
    """The satellites, to filter, pick and edit."""
    return render(
        "fleet_table",
        fleet=fleet_of(analysis.scenario),
        loaded=analysis.scenario.fleet is not None,
        rows=tables.fleet_trips(analysis).shown(),
    )
