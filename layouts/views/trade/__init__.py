"""The Trade space view: a map of designs over two inputs."""

from collections.abc import Sequence

from layouts.charts.style import Size
from layouts.controls import menu, segments
from layouts.panel import Fixtures, Panel
from layouts.render import render
from layouts.scales import SCALES
from layouts.views.trade.chart import trade_chart
from oos_core.inputs.scenario import Scenario, requirement_in_words
from oos_core.reporting import sheets
from oos_core.studies.results import Answer
from oos_core.studies.trade import Axis, Cell, TradeSpace

STEPS = 25
FIXTURES = Fixtures(tools=[menu("x", swaps_with="y"), menu("y", swaps_with="x"), segments("z")])


def axis(scenario: Scenario, key: str) -> Axis:
    """Evenly along the input's slider, with an end moved out to a value that lies beyond it."""
    stops, current = SCALES[key].stops, getattr(scenario, key)
    values = [stops[round(step * (len(stops) - 1) / (STEPS - 1))] for step in range(STEPS)]
    if not min(stops) <= current <= max(stops):
        values[0 if abs(current - stops[0]) < abs(current - stops[-1]) else -1] = current
    return Axis(key, tuple(values))


def panel(
    answer: Answer, space: TradeSpace, rows: Sequence[Sequence[Cell]], colour: str, size: Size
) -> Panel:
    requirement = requirement_in_words(space.base)
    return Panel(
        trade_chart(space, rows, answer.scenario, colour, size),
        details=render("trade/details", space=space, model=answer.model, requirement=requirement),
        tables=[sheets.trade_space(space, rows)],
    )
