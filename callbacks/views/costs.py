"""The Costs view."""

from callbacks.messages import ActionRequest
from callbacks.view import Context, Outcome, View
from layouts.panel import NEEDS_DESIGN, Panel
from layouts.views import costs as layout
from oos_core.errors import Refusal
from oos_core.inputs.review import read_review
from oos_core.studies.analysis import Analysis


def show(context: Context) -> Panel:
    answer, scenario = context.analysis.answer, context.analysis.scenario
    if answer.cheapest:
        return layout.panel(answer, context.analysis.sampled, answer.cheapest)
    return layout.NEEDS_COSTS if None in (scenario.spare_cost, scenario.wait_cost) else NEEDS_DESIGN


def choose_cheapest(request: ActionRequest) -> Outcome:
    cheapest = Analysis(read_review(request.link).required_scenario()).answer.cheapest
    if cheapest is None:
        raise Refusal("These inputs have no cheapest depot to choose.")
    return Outcome({"capacity": str(cheapest.capacity)})


def choose_cheapest_meeting_requirement(request: ActionRequest) -> Outcome:
    answer = Analysis(read_review(request.link).required_scenario()).answer
    if (meeting := answer.cheapest_meeting_requirement) is None:
        raise Refusal("These inputs have no cheapest depot that meets the requirement.")
    return Outcome({"capacity": str(meeting.capacity)})


VIEW = View(
    fixtures=layout.FIXTURES,
    show=show,
    in_report=lambda context: context.analysis.answer.cheapest,
    actions={
        layout.CHOOSE_CHEAPEST: choose_cheapest,
        layout.CHOOSE_MEETING: choose_cheapest_meeting_requirement,
    },
)
