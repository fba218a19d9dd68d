"""The Trade space view."""

from functools import partial

from pydantic import TypeAdapter

from callbacks.jobs import Job, key_of
from callbacks.view import Context, View
from layouts.panel import Panel, nothing
from layouts.views import trade as layout
from oos_core.errors import Refusal
from oos_core.inputs.links.page_keys import ViewOptions
from oos_core.inputs.scenario import Scenario
from oos_core.studies.analysis import Analysis
from oos_core.studies.trade import Cell, TradeSpace, trade_space

_ROWS_A_STEP = 5
_PART = TypeAdapter(list[list[Cell]])


def space_of(scenario: Scenario, options: ViewOptions) -> TradeSpace:
    across, up = (layout.axis(scenario, key) for key in (options.x, options.y))
    # A fixed capacity would leave a map of the capacity needed flat.
    return trade_space(scenario, across, up, resize=options.z == "capacity")


def show(context: Context) -> Panel:
    try:
        space = space_of(context.analysis.scenario, context.options)
    except Refusal as refusal:
        return nothing(str(refusal))
    rows = [row for part in context.parts for row in part]
    return layout.panel(context.analysis.answer, space, rows, context.options.z, context.size)


def solve_cells(analysis: Analysis, options: ViewOptions) -> Job | None:
    try:
        space = space_of(analysis.scenario, options)
    except Refusal:  # `show` says why
        return None
    rows = range(len(space.up.values))
    steps = [partial(space.rows, rows[row : row + _ROWS_A_STEP]) for row in rows[::_ROWS_A_STEP]]
    return Job(key_of(__name__, space.base.to_link(), space.across, space.up), _PART, steps)


VIEW = View(
    fixtures=layout.FIXTURES, show=show, job=solve_cells, in_report=lambda context: context.parts
)
