"""The callback behind every slider move: a link in, the answer and the open view out."""

from collections.abc import Sequence
from typing import Any

from dash import no_update

from callbacks.jobs import job_for, key_of, space_of
from callbacks.messages import ViewRequest
from layouts import views
from layouts.charts.comparison import LIVE_SLOT
from layouts.charts.style import Size
from layouts.page import graph
from layouts.views import View
from layouts.wording import caption
from oos_core.errors import Refusal
from oos_core.inputs.links.page_keys import ViewOptions
from oos_core.inputs.links.text import FRAGMENT_PREFIXES
from oos_core.inputs.review import LINK_PARAMETERS, Pin, Review, read_review
from oos_core.inputs.scenario import MAIN_KEYS, Scenario, link_texts
from oos_core.reporting.comparison import option_of, pinned_option
from oos_core.reporting.notices import notices
from oos_core.studies import sizing
from oos_core.studies.analysis import Analysis
from oos_core.studies.curve import Curve
from oos_core.studies.sensitivity import swings


def compute_view(
    analysis: Analysis, options: ViewOptions, pins: Sequence[Pin], size: Size, parts: list[Any]
) -> View:
    """Only the open view computes anything. `parts` is what its job has finished."""
    scenario, finished = analysis.scenario, parts[0] if parts else None
    answer = analysis.answer
    match options.view:
        case "costs" if answer.cheapest:
            return views.costs(answer, analysis.sampled, answer.cheapest)
        case "costs" if None in (scenario.spare_cost, scenario.wait_cost):
            return views.NEEDS_COSTS
        case "sensitivity" if answer.design:
            moved = swings(scenario, answer.design.capacity, options.span)
            needed = sizing.if_any(sizing.needed, Curve(scenario))
            return views.sensitivity(answer, options.span, needed, moved, finished)
        case "costs" | "sensitivity":
            return views.NEEDS_DESIGN
        case "trade":
            try:
                space = space_of(scenario, options)
            except Refusal as refusal:
                return views.nothing(str(refusal))
            return views.trade(answer, options, size, space, [r for part in parts for r in part])
        case "compare":
            slots = {LIVE_SLOT: ("Live design", option_of(analysis))}
            slots |= {pin.slot: (pin.name, pinned_option(pin.scenario)) for pin in pins}
            return views.comparison(slots, options, size)
        case "fleet":
            return views.fleet(answer, finished)
    return views.curve(answer, analysis.sampled, analysis.second_opinions(), options, size, parts)


def _plain_texts(review: Review) -> dict[str, str]:
    """Each good value as a link should hold it, so that "90 d" becomes 2160."""
    texts = {
        key: LINK_PARAMETERS[key].format(value)
        for key, value in review.values.items()
        if not key.startswith(FRAGMENT_PREFIXES)
    }
    if review.scenario:
        texts |= {
            key: text for key, text in link_texts(review.scenario).items() if key in MAIN_KEYS
        }
    return texts


def _fleet_table_key(scenario: Scenario) -> str:
    return key_of(*map(link_texts(scenario).get, ("fleet", "satellites", "depot", "max_dv")))


def update_view(request: ViewRequest) -> tuple[dict[str, Any], Any, Any, Any]:
    """The reply, the main chart, and the charts beside and below it."""
    review = read_review(request.link)
    scenario, options = review.scenario, review.options
    reply: dict[str, Any] = {"job": None, "fleet_table": ""}
    slots = {"fleet-table": ""}
    if scenario is None:
        slots["answer"] = views.problems(review.problems)
        view = views.NEEDS_MENDING
    else:
        analysis = Analysis(scenario)
        slots["answer"] = views.answer(analysis.answer, notices(analysis))
        reply["caption"] = caption(scenario)
        parts = []
        if job := job_for(analysis, options):
            parts = job.parts(request.work)
            reply["job"] = {"key": job.key, "steps": len(job.steps)}
        view = compute_view(analysis, options, review.pins, Size(*request.size), parts)
        if options.view == "fleet":  # the table is long, and most sliders leave it as it is
            reply["fleet_table"] = _fleet_table_key(scenario)
            if reply["fleet_table"] == request.fleet_table:
                del slots["fleet-table"]
            else:
                slots["fleet-table"] = views.fleet_table(analysis.answer)

    reply |= {
        "view": options.view,
        "more_charts": bool(view.beside or view.below),
        "texts": _plain_texts(review),
        "problems": review.problems,
        "slots": slots | {"status": view.status, "details": view.details},
    }
    if not (view.beside or view.below or request.more_charts):
        return reply, view.chart, no_update, no_update
    beside, below = (
        [graph(f"{place}-{index}", figure) for index, figure in enumerate(figures)]
        for place, figures in (("beside", view.beside), ("below", view.below))
    )
    return reply, view.chart, beside, below
