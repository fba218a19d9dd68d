"""The cost per year against capacity, with its two parts."""

from layouts.charts import style
from layouts.charts.curve import frame
from layouts.charts.style import Figure, dots, line
from oos_core import tables
from oos_core.analysis import Analysis
from oos_core.curve import Point
from oos_core.view_options import ViewOptions


def cost_chart(analysis: Analysis, cheapest: Point) -> Figure:
    rows = tables.costs(analysis.scenario, analysis.points).rows
    capacities, _, spares, waiting, totals = zip(*rows, strict=True)
    hover = style.hovering(
        "<b>%{x:,} spares</b><br>%{y:,.4~r} a year<br><i>Click to choose</i>"
    ) | {"meta": style.PICKS_CAPACITY}
    data = [
        line("Total", capacities, totals, style.BLUE, width=3) | hover,
        line("Spares", capacities, spares, style.ORANGE, dash="dash"),
        line("Waiting", capacities, waiting, style.PURPLE, dash="dot"),
    ]
    costs = []
    for name, point, marker in (
        ("Cheapest", cheapest, style.CHEAPEST_MARKER),
        ("Design", analysis.design, style.DESIGN_MARKER),
    ):
        if point:
            costs.append(point.cost_per_year or 0)
            label = f"{name}: {point.capacity:,}"
            data.append(dots(label, [point.capacity], costs[-1:], marker))
    low, high, _ = frame(analysis.points, analysis.marked, ViewOptions())
    top = max(2.2 * min(costs), 1.25 * max(costs)) or 1
    return style.figure(
        "Cost per year against depot capacity",
        data,
        xaxis=style.capacity_axis(low, high),
        yaxis=style.axis("Cost per year", range=[0, top]),
    )
