"""The Costs view."""

from callbacks.jobs import Ledger
from callbacks.messages import ActionRequest
from callbacks.simulating import final_analysis
from callbacks.view import Context, Outcome, View
from layouts.panel import NEEDS_DESIGN, Panel
from layouts.views import costs as layout
from oos_core.errors import Refusal
from oos_core.inputs.review import read_review
from oos_core.studies.results import Answer


def show(context: Context) -> Panel:
    answer, scenario = context.analysis.answer, context.analysis.scenario
    if answer.cheapest:
        return layout.panel(answer, context.analysis.sampled, answer.cheapest)
    return layout.NEEDS_COSTS if None in (scenario.spare_cost, scenario.wait_cost) else NEEDS_DESIGN


def _answer(request: ActionRequest) -> Answer:
    scenario = read_review(request.link).required_scenario()
    return final_analysis(scenario, Ledger(request.work)).answer


def choose_cheapest(request: ActionRequest) -> Outcome:
    cheapest = _answer(request).cheapest
    if cheapest is None:
        raise Refusal("These inputs have no cheapest depot to choose.")
    return Outcome({"capacity": str(cheapest.capacity)})


def choose_cheapest_meeting_requirement(request: ActionRequest) -> Outcome:
    answer = _answer(request)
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
