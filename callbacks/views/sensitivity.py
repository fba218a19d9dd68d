"""The Sensitivity view."""

from functools import partial

from pydantic import TypeAdapter

from callbacks.jobs import Job, key_of
from callbacks.view import Context, View
from layouts.panel import NEEDS_DESIGN, Panel
from layouts.views import sensitivity as layout
from oos_core.inputs.links.page_keys import ViewOptions
from oos_core.studies import sizing
from oos_core.studies.analysis import Analysis
from oos_core.studies.sensitivity import Margin, margins, swings

_PART = TypeAdapter(list[Margin])


def show(context: Context) -> Panel:
    answer, span = context.analysis.answer, context.options.span
    if answer.design is None:
        return NEEDS_DESIGN
    needed = sizing.if_any(sizing.needed, context.analysis.curve)
    moved = swings(answer.scenario, answer.design.capacity, span)
    return layout.panel(answer, span, needed, moved, next(iter(context.parts), None))


def find_margins(analysis: Analysis, options: ViewOptions) -> Job | None:
    scenario, design = analysis.scenario, analysis.answer.design
    if design is None:
        return None
    step = partial(margins, scenario, design.capacity)
    return Job(key_of(__name__, scenario.to_link()), _PART, [step], brief=True)


VIEW = View(
    fixtures=layout.FIXTURES,
    show=show,
    job=find_margins,
    in_report=lambda context: context.analysis.answer.design,
)
