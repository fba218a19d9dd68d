"""The cost per year against capacity, with its two parts."""

from layouts.charts import style
from layouts.charts.framing import frame
from layouts.charts.style import Figure, dots, line
from layouts.wording import cheapest_meeting_label
from oos_core.inputs.links.page_keys import ViewOptions
from oos_core.reporting import sheets
from oos_core.studies.results import Answer, Point, SampledCurve
from oos_core.words import percent

# A ring, as this depot is often the design too.
_MEETING_MARKER = {
    "size": 25,
    "symbol": "circle-open",
    "color": style.GREEN,
    "line": {"width": 2.5},
}


def cost_chart(answer: Answer, sampled: SampledCurve, cheapest: Point) -> Figure:
    rows = sheets.costs(answer.scenario, sampled.points).rows
    capacities, _, _, spares, waiting, totals = zip(*rows, strict=True)
    hover = style.hovering(
        "<b>%{x:,} spares</b><br>%{y:,.4~r} a year<br><i>Click to choose</i>"
    ) | {"meta": style.PICKS_CAPACITY}
    data = [
        line("Total", capacities, totals, style.BLUE, width=3) | hover,
        line("Spares", capacities, spares, style.ORANGE, dash="dash"),
        line("Waiting", capacities, waiting, style.PURPLE, dash="dot"),
    ]
    meeting = answer.cheapest_meeting_requirement if answer.cheapest_falls_short else None
    costs = []
    for name, point, marker in (
        ("Cheapest", cheapest, style.CHEAPEST_MARKER),
        (cheapest_meeting_label(answer.scenario), meeting, _MEETING_MARKER),
        ("Design", answer.design, style.DESIGN_MARKER),
    ):
        if point:
            costs.append(point.cost_per_year or 0)
            label = f"{name}: {point.capacity:,}, fills {percent(point.fill_rate)}"
            data.append(dots(label, [point.capacity], costs[-1:], marker))
    low, high, _ = frame(sampled.points, answer.marked, ViewOptions())
    top = max(2.2 * min(costs), 1.25 * max(costs)) or 1
    return style.figure(
        "Cost per year against depot capacity",
        data,
        xaxis=style.capacity_axis(low, high),
        yaxis=style.axis("Cost per year", range=[0, top]),
    )
