"""The callback behind every slider move: a link in, the answer and the open view out."""

from typing import Any

from dash import no_update

from callbacks.messages import JobRequest, ViewRequest
from callbacks.view import Context
from callbacks.views import VIEWS
from layouts import answer
from layouts.charts.style import Size
from layouts.ids import Id
from layouts.page import further_charts
from layouts.panel import NEEDS_MENDING, Grid
from layouts.wording import caption, file_name
from oos_core.errors import Refusal
from oos_core.inputs.links.text import FRAGMENT_CODES
from oos_core.inputs.review import LINK_PARAMETERS, Review, read_review
from oos_core.inputs.scenario import MAIN_KEYS, link_texts
from oos_core.inputs.typed import doubts, read_typed
from oos_core.reporting.notices import notices
from oos_core.studies.analysis import Analysis


def _plain_texts(review: Review) -> dict[str, str | None]:
    """Each good value as a link should hold it, so that "90 d" becomes 2160."""
    texts: dict[str, str | None] = {
        key: LINK_PARAMETERS[key].format(value)
        for key, value in review.values.items()
        if key not in FRAGMENT_CODES
    }
    if review.scenario:
        texts |= {k: text for k, text in link_texts(review.scenario).items() if k in MAIN_KEYS}
    return texts | dict(review.marker)


def _grid(grid: Grid | None, request: ViewRequest) -> dict[str, Any] | None:
    """Left out if the page has it, and during a drag, which a long table would slow."""
    if grid is None or grid.key == request.grid:
        return None
    return {"slot": grid.slot, "key": grid.key, "table": None if request.dragging else grid.build()}


def update_view(request: ViewRequest) -> tuple[dict[str, Any], Any, Any, Any]:
    """The reply, the main chart, and the charts beside and below it."""
    rates = {key: each.text for key, each in request.typed.items() if each.form == "rate"}
    review = read_typed(request.link, request.typed.keys(), rates)
    scenario, options = review.scenario, review.options
    reply: dict[str, Any] = {"job": None}
    if scenario is None:
        panel, headline = NEEDS_MENDING, answer.problems(review)
    else:
        view, analysis = VIEWS[options.view], Analysis(scenario)
        parts = []
        if job := view.job(analysis, options):
            parts = job.parts(request.work)
            reply["job"] = {"key": job.key, "steps": len(job.steps)}
        memo = request.memos.get(options.view)
        panel = view.show(Context(analysis, options, review.pins, parts, Size(*request.size), memo))
        warnings = notices(analysis)
        headline = answer.headline(analysis.answer, warnings)
        said = ["No design"] * (not analysis.answer.design) + [each.headline for each in warnings]
        words = caption(scenario, analysis.answer.model, said)
        reply |= {"caption": words, "file_name": file_name(options.view, scenario)}

    slots = {Id.ANSWER: headline, Id.STATUS: panel.status, Id.DETAILS: panel.details}
    if review.notes:  # it stays when the mended link has no more need of it
        slots[Id.LINK_NOTE] = answer.link_note(review)
    reply |= {
        "view": options.view,
        "description": panel.chart["layout"]["meta"]["description"],
        "more_charts": bool(panel.beside or panel.below),
        "mended": review.mended,
        "texts": _plain_texts(review),
        "problems": {key: problem.message for key, problem in review.problems.items()},
        "doubts": doubts(
            {k: each.text for k, each in request.typed.items() if k not in rates}, review
        ),
        "slots": {str(slot): html for slot, html in (*slots.items(), *panel.slots.items())},
        "grid": _grid(panel.grid, request),
    }
    if not (panel.beside or panel.below or request.more_charts):
        return reply, panel.chart, no_update, no_update
    beside, below = further_charts(Id.BESIDE, panel.beside), further_charts(Id.BELOW, panel.below)
    return reply, panel.chart, beside, below


def run_step(request: JobRequest) -> dict[str, Any]:
    """One step of the open view's job."""
    review = read_review(request.link)
    view = review.options.view
    job = VIEWS[view].job(Analysis(review.required_scenario()), review.options)
    if job is None or request.step >= len(job.steps):
        raise Refusal(f"This view has no step {request.step} to compute.")
    return {"view": view, "key": job.key, "step": request.step, "part": job.run(request.step)}
