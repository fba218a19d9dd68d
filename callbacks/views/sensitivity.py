"""The Sensitivity view."""

from functools import partial

from pydantic import TypeAdapter

from callbacks.jobs import Job, in_turn, key_of
from callbacks.simulating import designs_of, seconds_for
from callbacks.view import Context, View
from layouts.panel import NEEDS_DESIGN, Panel
from layouts.views import sensitivity as layout
from oos_core.inputs.depots import with_stock
from oos_core.inputs.scenario import Scenario
from oos_core.studies import sizing
from oos_core.studies.margins import Margin, margin, margin_inputs
from oos_core.studies.sensitivity import inputs, moves, swings

_PART = TypeAdapter(Margin)
_SIMULATIONS_A_MARGIN = 18


def _margins(context: Context, scenario: Scenario, capacity: int) -> layout.Margins:
    analysis = context.analysis
    if analysis.answer.provisional:
        return layout.Margins([], "working")
    if not sizing.meets(scenario, analysis.answer.design):
        return layout.Margins([], "missed")
    if analysis.answer.system.overloaded and scenario.max_wait is None:
        return layout.Margins([], "overloaded")
    steps = [partial(margin, scenario, capacity, key) for key in margin_inputs(scenario)]
    seconds = seconds_for(_SIMULATIONS_A_MARGIN * len(steps), analysis) if analysis.survey else 0
    key = key_of(__name__, scenario.to_link())
    found = context.ledger.parts(Job("sensitivity-margins", key, _PART, in_turn(steps), seconds))
    return layout.Margins(found, "found" if len(found) == len(steps) else "working")


def show(context: Context) -> Panel:
    analysis, options = context.analysis, context.options
    answer = analysis.answer
    if answer.design is None:
        return NEEDS_DESIGN
    scenario = with_stock(analysis.basis, answer.design.stock)
    capacity, keys = answer.design.capacity, inputs(scenario, every=options.moved == "all")
    moved = moves(scenario, capacity, options.span, keys)
    wanted = [each.built for each in moved] + [each.resized for each in moved]
    key = key_of(scenario.to_link(), capacity, options.span, keys)
    designs = designs_of("sensitivity", wanted, key, analysis, context.ledger)
    return layout.panel(
        answer,
        options.span,
        analysis.needed,
        swings(moved, designs[: len(moved)], designs[len(moved) :]),
        {answer.model, *(design.model for design in designs)},
        _margins(context, scenario, capacity),
        context.size,
    )


VIEW = View(
    fixtures=layout.FIXTURES, show=show, in_report=lambda context: context.analysis.answer.design
)
