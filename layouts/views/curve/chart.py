"""The main chart: mean wait against depot capacity."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

from layouts.charts import style
from layouts.charts.framing import frame
from layouts.charts.labels import Box, Label, place
from layouts.charts.style import Figure, Size, dots, line
from layouts.wording import cheapest_meeting_label
from oos_core.inputs.links.page_keys import ViewOptions
from oos_core.studies.results import Answer, Point, Sample, SampledCurve, Waits
from oos_core.words import count

_HOVER = (
    "<b>%{x:,} spares</b><br>Mean wait %{y:,.1f} h<br>Fill rate %{customdata[0]:.3~%}"
    "<br>One more spare saves %{customdata[1]:,.3~r} h<br><i>Click to choose</i>"
)
_KNEE_MARKER = {"size": 9, "color": "white", "line": {"color": style.BLUE, "width": 2}}
_NARROW_LEGEND_HEIGHT = 70


def curve_chart(
    answer: Answer,
    sampled: SampledCurve,
    others: Mapping[str, Waits],
    options: ViewOptions,
    size: Size,
    checks: Sequence[Sample] = (),
) -> Figure:
    """The chosen model boldly, the others faintly, and the points that matter."""
    floor = answer.no_stockout_wait_hours
    low, high, waits = frame(sampled.points, [*answer.marked, *checks], options)
    simulated = [*checks]
    if answer.provisional:
        simulated = [each for each in sampled.samples if low <= each.capacity <= high]
        if answer.marked:  # those to the left of the knee would squash it
            simulated = [each for each in simulated if each.capacity >= answer.marked[0].capacity]
    waits += [floor, *(end for run in simulated for end in run.wait_ci95_hours if end > 0)]
    x_axis = style.capacity_axis(low, high)
    y_axis = style.wait_axis(min(waits), max(waits), options.axis == "log")

    data = [
        *_band(sampled.points),
        *(
            _model_line(name, each, style.FAINT, width=1.5, dash=dash)
            for (name, each), dash in zip([*others.items()][::-1], ("solid", "dot"), strict=False)
        ),
        _model_trace(answer, sampled) | {"legendrank": 1},
        line("No stockouts", [low, high], [floor] * 2, style.INK, width=1.2, dash="dashdot"),
        _marks("Knee points", answer.knee_points, _KNEE_MARKER),
    ]
    if cheapest := answer.cheapest:
        data.append(_marks("Cheapest", [cheapest], style.CHEAPEST_MARKER) | {"showlegend": False})
    if design := answer.design:
        data.append(_marks("Design", [design], style.DESIGN_MARKER) | {"showlegend": False})
    if simulated:
        data.append(_simulated_trace(simulated))

    margin = style.MARGIN | ({"l": 54} if size.narrow else {})
    # A curve that never falls, or a simulation far above it, takes the legend's usual corner.
    drawn: list[Point | Sample] = [*sampled.points, *simulated]
    on_the_right = [each.wait_hours for each in drawn if each.capacity > 0.8 * high]
    below = size.narrow or max(on_the_right, default=0) > max(0.6 * max(waits), 3 * floor)
    height = size.height - margin["t"] - margin["b"] - _NARROW_LEGEND_HEIGHT * below
    area = Box(0, 0, size.width - margin["l"] - margin["r"], height)
    if below:
        legend, obstacles = style.LEGEND_BELOW, []
    else:
        legend = {"x": 1, "xanchor": "right", "y": 1, "bgcolor": "rgba(0,0,0,0)"}
        obstacles = [
            Box(
                area.right - 185,
                0,
                area.right,
                10 + 20 * (1 + sum(each.get("showlegend", True) for each in data)),
            )
        ]
    # Fitting the margins slows a repaint, so it is asked for only where they might be too small.
    fitted = {"automargin": below or max(waits) > 7_000}
    return style.figure(
        "Mean wait against depot capacity",
        [*place(_labels(answer), x_axis, y_axis, area, obstacles), *data],
        titled=False,
        xaxis=x_axis | fitted,
        yaxis=y_axis | fitted,
        margin=margin,
        legend=legend | style.STILL_LEGEND,
        shapes=_knee_region(answer.knee_points),
    )


def _marks(name: str, points: Sequence[Point], marker: dict[str, Any]) -> Figure:
    return dots(name, [p.capacity for p in points], [p.wait_hours for p in points], marker)


def _band(points: Sequence[Point]) -> list[Figure]:
    ends = [(p.capacity, *p.wait_ci95_hours) for p in points if p.wait_ci95_hours]
    if not ends:
        return []
    capacities, lows, highs = zip(*ends, strict=True)
    outline = line(
        "95% interval", capacities + capacities[::-1], highs + lows[::-1], style.BLUE, width=0
    )
    return [outline | {"fill": "toself", "fillcolor": "rgba(0,114,178,0.28)"}]


def _model_line(model: str, waits: Waits, colour: str, **look: Any) -> Figure:
    return line(f"{model.capitalize()} model", *waits, colour, **look)


def _model_trace(answer: Answer, sampled: SampledCurve) -> Figure:
    points = sampled.points
    waits = Waits([p.capacity for p in points], [p.wait_hours for p in points])
    trace = _model_line(answer.model, waits, style.BLUE, width=2 if sampled.samples else 3)
    if answer.provisional:
        trace = line("Provisional", *waits, style.BLUE, dash="dash")
    details = zip((point.fill_rate for point in points), sampled.savings_hours, strict=True)
    trace |= style.hovering(_HOVER) | {"customdata": list(details), "meta": style.PICKS_CAPACITY}
    # Where there is room, dots show that capacities are whole.
    return trace | ({"mode": "lines+markers", "marker": {"size": 6}} if len(points) < 45 else {})


def _simulated_trace(simulated: Sequence[Sample]) -> Figure:
    means = [run.wait_hours for run in simulated]
    marker = {"size": 6, "symbol": "square", "color": style.INK}
    bars = {
        "array": [run.wait_ci95_hours[1] - run.wait_hours for run in simulated],
        "arrayminus": [run.wait_hours - run.wait_ci95_hours[0] for run in simulated],
        "thickness": 1.5,
        "width": 4,
    }
    trace = dots("Simulated ± 95%", [run.capacity for run in simulated], means, marker)
    hover = style.hovering("<b>%{x:,} spares</b><br>Simulated mean wait %{y:,.1f} h")
    return trace | hover | {"error_y": bars, "meta": style.PICKS_CAPACITY}


def _labels(answer: Answer) -> list[Label]:
    """One label for each marked capacity, saying all that is special about it."""
    labels = []
    for capacity, [point, *_] in groupby(answer.marked, key=lambda point: point.capacity):
        parts, colour = [], style.BLUE
        fills = [100 * p.required_fill_rate for p in answer.knee_points if p.capacity == capacity]
        if fills:
            parts.append(f"{fills[0]:g}–" * (len(fills) > 1) + f"{fills[-1]:g}%")
        if answer.cheapest and answer.cheapest.capacity == capacity:
            short = ", falls short" * answer.cheapest_falls_short
            parts, colour = [f"<b>Cheapest</b>{short}", *parts], style.GREEN
        elif not parts and point == answer.cheapest_meeting_requirement != answer.design:
            parts, colour = [cheapest_meeting_label(answer.scenario)], style.GREEN
        if answer.design and answer.design.capacity == capacity:
            parts, colour = [f"<b>{count(capacity, 'spare')}</b>", *parts], style.VERMILION
        labels.append(Label(capacity, point.wait_hours, " · ".join(parts), colour))
    return sorted(labels, key=lambda label: -label.x)


def _knee_region(knees: Sequence[Point]) -> list[dict[str, Any]]:
    if not knees:
        return []
    extent = {"x0": knees[0].capacity, "x1": knees[-1].capacity, "y0": 0, "y1": 1, "yref": "paper"}
    look = {"fillcolor": "rgba(0,114,178,0.07)", "line": {"width": 0}, "layer": "below"}
    return [extent | look | {"name": "Knee region", "showlegend": True}]
