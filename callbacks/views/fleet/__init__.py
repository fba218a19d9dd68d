"""The Fleet view."""

from dataclasses import replace
from functools import partial
from operator import call

from pydantic import TypeAdapter

from callbacks.background import in_background
from callbacks.jobs import Job, key_of
from callbacks.messages import ActionRequest
from callbacks.view import Context, Outcome, View
from callbacks.views.fleet import editing, loading
from callbacks.views.fleet.memo import NAME, recall
from layouts.panel import Grid, Panel
from layouts.views import fleet as layout
from layouts.views.fleet.ids import Action, Export, FleetId
from layouts.views.fleet.table import satellite_grid, table_slots
from oos_core.errors import Refusal
from oos_core.inputs.files import TEMPLATE, write_fleet
from oos_core.inputs.links.page_keys import ViewOptions
from oos_core.inputs.review import read_review
from oos_core.inputs.scenario import fleet_of
from oos_core.studies.analysis import Analysis
from oos_core.studies.placement import Placement, place_depot

_PART = TypeAdapter(Placement)


def show(context: Context) -> Panel:
    answer = context.analysis.answer
    memo = recall(context.memo, fleet_of(answer.scenario))
    slots = table_slots(answer, [cell.reason for cell in memo.refused])
    slots[FleetId.MESSAGE] = layout.reading_message(memo.reading) if memo.reading else ""
    grid = Grid(
        FleetId.GRID,
        key_of(memo.fleet, memo.edits, answer.system.servicers),
        lambda: satellite_grid(answer, memo.edition, memo.row_ids(), memo.refused_texts()),
    )
    return layout.panel(answer, next(iter(context.parts), None))._replace(slots=slots, grid=grid)


def scan_positions(analysis: Analysis, options: ViewOptions) -> Job | None:
    if (design := analysis.answer.design) is None:
        return None
    anywhere = replace(analysis.scenario, depot=0)
    step = partial(place_depot, anywhere, design.capacity)
    return Job(key_of(__name__, anywhere.to_link(), design.capacity), _PART, [step], brief=True)


def best_position(request: ActionRequest) -> Outcome:
    review = read_review(request.link)
    first = read_review(request.first_link or request.link)
    if first.values.get("depot") != review.values.get("depot"):
        raise Refusal("“Best position” was not applied, as you have since placed the depot.")
    job = scan_positions(Analysis(review.required_scenario()), review.options)
    if job:
        [placement] = job.parts(request.work.get(NAME)) or [in_background(call, job.steps[0])]
    if not job or not placement.best:
        raise Refusal("There is no design to find the best position for.")
    return Outcome({"depot": str(placement.best[0])})


VIEW = View(
    fixtures=layout.FIXTURES,
    show=show,
    job=scan_positions,
    in_report=lambda context: context.analysis.scenario.fleet,
    actions={
        Action.READ: loading.read,
        Action.DISMISS: loading.dismiss,
        Action.ADD: editing.add,
        Action.CHANGE: editing.change,
        Action.KEEP: partial(editing.pick, keep=True),
        Action.REMOVE: partial(editing.pick, keep=False),
        Action.BEST_POSITION: best_position,
    },
    exports={
        Export.FLEET: lambda link: write_fleet(fleet_of(read_review(link).required_scenario())),
        Export.TEMPLATE: lambda link: TEMPLATE,
    },
)
