"""The Costs view: the cheapest depot, and the cheapest that meets the requirement."""

from layouts.controls import box
from layouts.panel import Fixtures, Panel, nothing
from layouts.render import render
from layouts.views.costs.chart import cost_chart
from oos_core.inputs.scenario import requirement_in_words
from oos_core.reporting import sheets
from oos_core.studies.results import Answer, Point, SampledCurve

CHOOSE_CHEAPEST = "choose-cheapest"
CHOOSE_MEETING = "choose-cheapest-meeting-requirement"
FIXTURES = Fixtures(tools=[box("spare_cost"), box("wait_cost")])
NEEDS_COSTS = nothing(
    "To find the cheapest depot, give the yearly cost<br>of a spare's slot, and the hourly cost "
    "of a<br>module out of service, in any one currency."
)


def panel(answer: Answer, sampled: SampledCurve, cheapest: Point) -> Panel:
    meeting = answer.cheapest_meeting_requirement
    named = {
        "Cheapest": cheapest,
        "Cheapest that meets the requirement": meeting if answer.cheapest_falls_short else None,
        "Design": answer.design,
    }
    shown = {name: point for name, point in named.items() if point}
    facts = {
        "design": answer.design,
        "cheapest": cheapest,
        "meeting": meeting,
        "falls_short": answer.cheapest_falls_short,
        "requirement": requirement_in_words(answer.scenario),
    }
    table = sheets.costs(answer.scenario, list(shown.values()))
    return Panel(
        cost_chart(answer, sampled, cheapest),
        status=render("costs/status", **facts, actions=(CHOOSE_CHEAPEST, CHOOSE_MEETING)),
        details=render("costs/details", **facts, names=shown, table=table),
        tables=[sheets.costs(answer.scenario, sampled.points)],
    )
