"""The trade-space map."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from layouts.charts import style
from layouts.charts.style import Figure, Size, dots
from layouts.scales import SCALES
from layouts.wording import input_in_words, input_name, mark_text
from oos_core.inputs.scenario import PARAMETERS, SIZING_KEYS, Scenario, requirement_in_words
from oos_core.studies.trade import Axis, Cell, TradeSpace
from oos_core.words import count, hours

_COLOURS = [[0, "#f7fbe9"], [0.3, "#b5e0c4"], [0.6, "#59b3c9"], [1, "#2f6db0"]]


def _position(axis: Axis, value: float) -> float:
    """Where a value falls among the cells."""
    order = np.argsort(axis.values)
    return float(np.interp(value, np.array(axis.values)[order], order))


def _axis(axis: Axis) -> dict[str, Any]:
    marks = SCALES[axis.key].marks
    unit = "a year" if axis.key == "interval" else PARAMETERS[axis.key].unit
    return style.axis(
        input_name(axis.key) + f" ({unit})" * bool(unit),
        range=[-0.5, len(axis.values) - 0.5],
        tickvals=[_position(axis, mark) for mark in marks],
        ticktext=[mark_text(axis.key, mark) for mark in marks],
        ticks="outside",
        tickangle=0,
        showgrid=False,
    )


def _hover(space: TradeSpace, x: float, y: float, cell: Cell) -> str:
    result = "No answer"
    if cell.capacity is not None and cell.wait_hours is not None:
        result = f"{count(cell.capacity, 'spare')}, {hours(cell.wait_hours)}"
    inputs = [
        f"{input_name(key)} {input_in_words(key, value)}"
        for key, value in ((space.across.key, x), (space.up.key, y))
    ]
    return "<br>".join([f"<b>{result}</b>", *inputs, *["Servicer overloaded"] * cell.overloaded])


def trade_chart(
    space: TradeSpace, rows: Sequence[Sequence[Cell]], scenario: Scenario, colour: str, size: Size
) -> Figure:
    """The rows computed so far, from the bottom, coloured on a log scale."""
    by_wait = colour == "wait"
    values = [[cell.wait_hours if by_wait else cell.capacity for cell in row] for row in rows]
    known = [max(value, 0.5) for row in values for value in row if value is not None] or [1]
    ticks = style.round_values(min(known), max(known)) or known[:1]
    axes = {"x": space.across, "y": space.up}
    heatmap = {
        "type": "heatmap",
        "z": [[None if v is None else math.log10(max(v, 0.5)) for v in row] for row in values],
        "text": [
            [_hover(space, x, y, cell) for x, cell in zip(space.across.values, row, strict=True)]
            for y, row in zip(space.up.values, rows, strict=False)
        ],
        "colorscale": _COLOURS,
        "xgap": 1,
        "ygap": 1,
        "colorbar": style.colour_bar(
            "" if size.narrow else "Mean wait (h)" if by_wait else "Spares needed"
        )
        | {"tickvals": [math.log10(tick) for tick in ticks]}
        | {"ticktext": [f"{tick:,.7g}" for tick in ticks]},
        "meta": {
            "picks": [{"key": a.key, "from": name, "values": a.values} for name, a in axes.items()],
            "clears": [key for key in SIZING_KEYS if getattr(space.base, key) is None],
        },
    } | style.hovering("%{text}<br><i>Click to go there</i>")

    data = [heatmap]
    cells = [(x, y, cell) for y, row in enumerate(rows) for x, cell in enumerate(row)]
    for name, symbol, marked in (
        ("Servicer overloaded", "line-ne", [(x, y) for x, y, cell in cells if cell.overloaded]),
        ("No answer", "x-thin", [(x, y) for x, y, cell in cells if cell.capacity is None]),
    ):
        if marked:
            line = {"color": style.INK, "width": 1.2}
            marker = {"symbol": symbol, "size": 5 if size.narrow else 8, "line": line}
            data.append(dots(name, [x for x, _ in marked], [y for _, y in marked], marker))
    here = [[_position(axis, getattr(scenario, axis.key))] for axis in axes.values()]
    data.append(dots("Current design", here[0], here[1], style.DESIGN_MARKER))

    title = "Mean wait (h)" if by_wait else "Spares needed"
    if space.base.capacity is not None:
        title += f" with {count(space.base.capacity, 'spare')}"
    elif "fill" not in (space.across.key, space.up.key):
        title += f" for {requirement_in_words(space.base)}"
    return style.figure(
        title,
        data,
        showlegend=True,
        xaxis=_axis(space.across),
        yaxis=_axis(space.up),
    )
