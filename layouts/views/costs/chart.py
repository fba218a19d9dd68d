"""The cost per year against capacity, with its parts."""

from layouts.charts import style
from layouts.charts.framing import COUNT, frame
from layouts.charts.style import Figure, dots, line
from layouts.wording import cheapest_meeting_label
from oos_core.inputs.links.page_keys import ViewOptions
from oos_core.reporting import sheets
from oos_core.studies.costs import costs_of
from oos_core.studies.results import Answer, SampledCurve
from oos_core.words import percent

# A ring, as this depot is often the design too.
_MEETING_MARKER = {
    "size": 25,
    "symbol": "circle-open",
    "color": style.GREEN,
    "line": {"width": 2.5},
}
_LOOKS = {
    "spares": (style.ORANGE, "dash"),
    "servicers": (style.MUTED, "longdash"),
    "launches": (style.SKY, "dashdot"),
    "launched_mass": (style.INK, "longdashdot"),
    "waiting": (style.PURPLE, "dot"),
}


def cost_chart(answer: Answer, sampled: SampledCurve) -> Figure:
    capacities = [point.capacity for point in sampled.points]
    every = [costs_of(answer.scenario, point) for point in sampled.points]
    hover = style.hovering(
        "<b>%{x:,} spares</b><br>%{y:,.4~r} a year<br><i>Click to choose</i>"
    ) | {"meta": style.PICKS_CAPACITY}
    data = [line("Total", capacities, [each.total for each in every], style.BLUE, width=3) | hover]
    for part, (colour, dash) in _LOOKS.items():
        if any(amounts := [getattr(each, part) for each in every]):
            data.append(line(sheets.COST_PARTS[part], capacities, amounts, colour, dash=dash))
    meeting = answer.cheapest_meeting_requirement if answer.cheapest_falls_short else None
    costs = []
    for name, point, marker in (
        ("Cheapest", answer.cheapest, style.CHEAPEST_MARKER),
        (cheapest_meeting_label(answer.scenario), meeting, _MEETING_MARKER),
        ("Design", answer.design, style.DESIGN_MARKER),
    ):
        if point:
            costs.append(costs_of(answer.scenario, point).total)
            label = f"{name}: {point.capacity:,}, fills {percent(point.fill_rate)}"
            data.append(dots(label, [point.capacity], costs[-1:], marker))
    low, high, _ = frame(COUNT.spots(sampled.points), COUNT.spots(answer.marked), ViewOptions())
    costs = costs or [every[-1].total]
    # Room for the part that the depot moves to double.
    moved = min(each.spares + each.waiting for each in every)
    top = max(min(costs) + 1.2 * moved, 1.25 * max(costs)) or 1
    return style.figure(
        "Cost per year against depot capacity",
        data,
        xaxis=style.capacity_axis(low, high),
        yaxis=style.axis("Cost per year", range=[0, top]),
    )
