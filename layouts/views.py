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
from oos_core.inputs.links.page_keys import ViewOptions
from oos_core.inputs.review import LINK_PARAMETERS
from oos_core.inputs.scenario import fleet_of, requirement_in_words
from oos_core.models.simulated.results import Simulation, Timeline
from oos_core.reporting import sheets
from oos_core.reporting.comparison import Option, compare
from oos_core.reporting.notices import Notice
from oos_core.reporting.tables import Facts, Table
from oos_core.studies.placement import Placement
from oos_core.studies.results import Answer, Point, SampledCurve
from oos_core.studies.sensitivity import Margin, Swing
from oos_core.studies.trade import Cell, TradeSpace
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


def answer(answer: Answer, notices: Sequence[Notice]) -> str:
    """The figures and warnings above every view."""
    scenario = answer.scenario
    sized_by = "fixed by you"
    if scenario.capacity is None:
        sized_by = f"for {requirement_in_words(scenario)}"
    return render("answer", answer=answer, notices=notices, sized_by=sized_by)


def curve(
    answer: Answer,
    sampled: SampledCurve,
    others: Mapping[str, Sequence[Point]],
    options: ViewOptions,
    size: Size,
    simulated: Sequence[Simulation | Timeline | str],
) -> View:
    """`simulated` holds what has come in so far; a string says why a step was refused."""
    runs = {part.capacity: part for part in simulated if isinstance(part, Simulation)}
    design = answer.design
    knees = sheets.knee_points(answer, runs if options.sim == "1" else None)
    parts = sheets.wait_parts(answer) if design else None
    checked = runs.get(design.capacity) if design else None
    simulation = sheets.simulation(checked) if checked else None

    below = [exceedance_chart(checked)] if checked else []
    below += [timeline_chart(part) for part in simulated if isinstance(part, Timeline)]
    refusals = dict.fromkeys(part for part in simulated if isinstance(part, str))
    chart = blank("The model has no answer<br>at any capacity up to the limit.")
    if sampled.points:
        chart = curve_chart(answer, sampled, others, options, size, list(runs.values()))
    return View(
        chart,
        below=below,
        status=render(
            "simulation_status",
            seed=answer.scenario.seed,
            started=bool(simulated),
            refusals=refusals,
        )
        if options.sim == "1"
        else "",
        details=render(
            "curve", answer=answer, sampled=sampled, knees=knees, parts=parts, simulation=simulation
        ),
        tables=[each for each in (knees, parts, simulation, sheets.curve(answer, sampled)) if each],
    )


def costs(answer: Answer, sampled: SampledCurve, cheapest: Point) -> View:
    design = answer.design
    table = sheets.costs(answer.scenario, [point for point in (cheapest, design) if point])
    return View(
        cost_chart(answer, sampled, cheapest),
        status=render("cost_status", design=design, cheapest=cheapest),
        details=render("costs", design=design, cheapest=cheapest, table=table),
        tables=[sheets.costs(answer.scenario, sampled.points)],
    )


def sensitivity(
    answer: Answer,
    span: float,
    needed: Point | None,
    swings: Sequence[Swing],
    margins: Sequence[Margin] | None,
) -> View:
    """`margins` is None while they are still being found."""
    design, requirement = answer.required_design(), requirement_in_words(answer.scenario)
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
    table = sheets.swings(swings)
    details = render(
        "sensitivity", answer=answer, requirement=requirement, margins=margins, swings=swings
    )
    headline = [each for each in margins or () if each.key in ("mtbf", "lead")]
    return View(
        built,
        [resized],
        status=render("margin_status", margins=headline, scenario=answer.scenario),
        details=details,
        tables=[table, sheets.margins(margins or ())],
    )


def trade(
    answer: Answer,
    options: ViewOptions,
    size: Size,
    space: TradeSpace,
    rows: Sequence[Sequence[Cell]],
) -> View:
    return View(
        trade_chart(space, rows, answer.scenario, options.z, size),
        details=render("trade", space=space, requirement=requirement_in_words(space.base)),
        tables=[sheets.trade_space(space, rows)],
    )


def comparison(slots: Mapping[int, tuple[str, Option]], options: ViewOptions, size: Size) -> View:
    table = compare(list(slots.values()))
    return View(
        comparison_chart(slots, options, size),
        details=render("compare", slots=slots, table=table),
        tables=[table],
    )


def fleet(answer: Answer, placement: Placement | None) -> View:
    design = answer.design
    return View(
        ring_chart(answer),
        beside=[placement_chart(answer, design, placement)] if design else [],
        status=render("best_position", best=placement and placement.best),
        details=render("fleet", answer=answer, fleet=fleet_of(answer.scenario)),
    )


def fleet_table(answer: Answer) -> str:
    """The satellites, to filter, pick and edit."""
    return render(
        "fleet_table",
        fleet=fleet_of(answer.scenario),
        loaded=answer.scenario.fleet is not None,
        rows=sheets.fleet_trips(answer).shown(),
    )
