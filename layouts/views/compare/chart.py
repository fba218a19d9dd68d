"""Pinned designs' curves over the live one."""

from collections.abc import Mapping, Sequence

from layouts.charts import style
from layouts.charts.framing import COUNT, Spot, frame
from layouts.charts.style import Figure, Size, dots, line, literal
from layouts.wording import caption
from oos_core.inputs.links.page_keys import ViewOptions
from oos_core.reporting.comparison import Option

LIVE_SLOT = 0
# By slot, so that a design keeps its look when another is removed.
_LOOKS = (
    (style.BLUE, "solid"),
    (style.ORANGE, "dash"),
    (style.GREEN, "dot"),
    (style.PURPLE, "dashdot"),
    (style.INK, "longdash"),
    (style.SKY, "longdashdot"),
    (style.VERMILION, "3px,6px"),
)


def comparison_chart(
    slots: Mapping[int, tuple[str, Option]], options: ViewOptions, size: Size
) -> Figure:
    """Each curve in its own colour and dash, with a dot at its design."""
    data: list[Figure] = []
    spots: list[Spot] = []
    for slot, (name, option) in slots.items():
        colour, dash = _LOOKS[slot]
        x, y = [p.capacity for p in option.points], [p.wait_hours for p in option.points]
        short = name if len(name) <= 28 else f"{name[:27]}…"
        trace = line(literal(short), x, y, colour, dash=dash, width=2.5)
        if slot == LIVE_SLOT and len(slots) > 1:  # a pin on the same curve shows through
            trace |= {"opacity": 0.55, "line": trace["line"] | {"width": 5}}
        hover = style.hovering("<b>%{text}</b><br>%{x:,} spares, %{y:,.1f} h")
        data.append(trace | hover | {"text": literal(name)})
        if design := option.design:
            # Where designs coincide, each later one is a ring round the last.
            under = spots.count(spot := (design.capacity, design.wait_hours))
            spots.append(spot)
            marker = style.DESIGN_MARKER | {"color": colour}
            if under:
                marker |= {"symbol": "circle-open", "size": 15 + 8 * under, "line": {"width": 3}}
            data.append(
                dots("", [design.capacity], [design.wait_hours], marker) | {"showlegend": False}
            )

    every: Sequence[Option] = [option for _, option in slots.values()]
    points = [point for option in every for point in option.points]
    low, high, waits = frame(
        COUNT.spots(points), COUNT.spots([p for option in every for p in option.marked]), options
    )
    legend = style.LEGEND_BELOW if size.narrow else {"x": 1.01, "y": 1}
    return style.figure(
        "Mean wait against depot capacity for each design",
        data,
        titled=False,
        notes="\n".join(
            f"Pinned as “{name}”: {caption(option.scenario, option.model, option.warnings)}"
            for slot, (name, option) in slots.items()
            if slot != LIVE_SLOT
        ),
        showlegend=True,
        legend=legend | style.STILL_LEGEND,
        xaxis=style.capacity_axis(low, high),
        yaxis=style.wait_axis(min(waits, default=0), max(waits, default=0), options.axis == "log"),
    )
