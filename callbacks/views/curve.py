"""The Curve view."""

from collections.abc import Callable
from functools import lru_cache, partial

from pydantic import TypeAdapter

from callbacks.jobs import Job, key_of
from callbacks.view import Context, View
from layouts.panel import Panel
from layouts.views import curve as layout
from oos_core.errors import Refusal
from oos_core.inputs.files.csv_text import to_csv
from oos_core.inputs.links.page_keys import ViewOptions
from oos_core.inputs.review import read_review
from oos_core.models.simulated import Simulation, Timeline, simulate_capacity, trace
from oos_core.reporting import sheets
from oos_core.studies.analysis import Analysis

_PART: TypeAdapter[Simulation | Timeline | str] = TypeAdapter(Simulation | Timeline | str)
# A review's whole audience opens the same link at once.
_simulate = lru_cache(maxsize=32)(simulate_capacity)


def show(context: Context) -> Panel:
    analysis = context.analysis
    curves = analysis.sampled, analysis.second_opinions()
    return layout.panel(analysis.answer, *curves, context.options, context.size, context.parts)


def _or_reason(function: Callable[..., object], *arguments: object) -> object:
    try:
        return function(*arguments)
    except Refusal as refusal:
        return str(refusal)


def simulation(analysis: Analysis, options: ViewOptions) -> Job | None:
    """The design, a timeline of it, and then each knee point."""
    if options.sim != "1":
        return None
    scenario, answer = analysis.scenario, analysis.answer
    chosen = answer.design.capacity if answer.design else scenario.capacity
    capacities = dict.fromkeys([chosen, *(point.capacity for point in answer.knee_points)])
    steps = [partial(_or_reason, _simulate, scenario, c) for c in capacities if c is not None]
    if chosen is not None:
        steps.insert(1, partial(_or_reason, trace, scenario, chosen))
    return Job(key_of(__name__, scenario.to_link()), _PART, steps)


def as_csv(link: str) -> str:
    analysis = Analysis(read_review(link).required_scenario())
    return to_csv(sheets.curve(analysis.answer, analysis.sampled).raw())


VIEW = View(
    fixtures=layout.FIXTURES,
    show=show,
    job=simulation,
    in_report=lambda context: True,
    exports={layout.EXPORT: as_csv},
)
