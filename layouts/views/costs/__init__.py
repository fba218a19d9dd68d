"""The Costs view: the cheapest depot."""

from layouts.controls import box
from layouts.panel import Fixtures, Panel, nothing
from layouts.render import render
from layouts.views.costs.chart import cost_chart
from oos_core.reporting import sheets
from oos_core.studies.results import Answer, Point, SampledCurve

CHOOSE_CHEAPEST = "choose-cheapest"
FIXTURES = Fixtures(tools=[box("spare_cost"), box("wait_cost")])
NEEDS_COSTS = nothing(
    "To find the cheapest depot, give the yearly cost<br>of a spare's slot, and the hourly cost "
    "of a<br>module out of service, in any one currency."
)


def panel(answer: Answer, sampled: SampledCurve, cheapest: Point) -> Panel:
    design = answer.design
    table = sheets.costs(answer.scenario, [point for point in (cheapest, design) if point])
    return Panel(
        cost_chart(answer, sampled, cheapest),
        status=render("costs/status", design=design, cheapest=cheapest, action=CHOOSE_CHEAPEST),
        details=render("costs/details", design=design, cheapest=cheapest, table=table),
        tables=[sheets.costs(answer.scenario, sampled.points)],
    )
