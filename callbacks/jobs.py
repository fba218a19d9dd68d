"""Work too slow for a slider move, cut into steps that the browser asks for one by one.

A step is a pure function of the link, so any worker can take it. A job's key names its inputs, and
parts under any other key are ignored, so a stale result is never drawn.
"""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, NamedTuple

from pydantic import TypeAdapter
from werkzeug.exceptions import BadRequest

from callbacks.messages import JobRequest, Work
from layouts.scales import SCALES
from oos_core.errors import Refusal
from oos_core.inputs.links.page_keys import ViewOptions
from oos_core.inputs.review import read_review
from oos_core.inputs.scenario import Scenario
from oos_core.models.simulated import Simulation, Timeline, simulate_capacity, trace
from oos_core.studies.analysis import Analysis
from oos_core.studies.placement import Placement, place_depot
from oos_core.studies.sensitivity import Margin, margins
from oos_core.studies.trade import Axis, Cell, TradeSpace, trade_space
from oos_core.version import __version__

STEPS = 25
_ROWS_A_STEP = 5
_PARTS: dict[str, TypeAdapter[Any]] = {
    "curve": TypeAdapter(Simulation | Timeline | str),
    "sensitivity": TypeAdapter(list[Margin]),
    "trade": TypeAdapter(list[list[Cell]]),
    "fleet": TypeAdapter(Placement),
}


class Job(NamedTuple):
    view: str
    key: str
    steps: Sequence[Callable[[], Any]]

    def run(self, step: int) -> str:
        """One step's result as JSON, behind a checksum that ties it to this job and step."""
        text = _PARTS[self.view].dump_json(self.steps[step]()).decode()
        return f"{key_of(self.key, step, text)} {text}"

    def parts(self, work: Work) -> list[Any]:
        """What the browser holds of this job."""
        parts = []
        for step, part in enumerate(work.parts if work.key == self.key else ()):
            checksum, _, text = part.partition(" ")
            if checksum != key_of(self.key, step, text):
                raise BadRequest("The page's stored results are damaged. Reload the page.")
            parts.append(_PARTS[self.view].validate_json(text))
        return parts


def key_of(*inputs: object) -> str:
    return hashlib.sha256(repr((__version__, inputs)).encode()).hexdigest()[:24]


def _or_reason(function: Callable[..., object], *arguments: object) -> object:
    try:
        return function(*arguments)
    except Refusal as refusal:
        return str(refusal)


# A review's whole audience opens the same link at once.
_simulate = lru_cache(maxsize=32)(simulate_capacity)


def _axis(scenario: Scenario, key: str) -> Axis:
    """Evenly along the input's slider, with an end moved out to a value that lies beyond it."""
    stops, current = SCALES[key].stops, getattr(scenario, key)
    values = [stops[round(step * (len(stops) - 1) / (STEPS - 1))] for step in range(STEPS)]
    if not min(stops) <= current <= max(stops):
        values[0 if abs(current - stops[0]) < abs(current - stops[-1]) else -1] = current
    return Axis(key, tuple(values))


def space_of(scenario: Scenario, options: ViewOptions) -> TradeSpace:
    across, up = (_axis(scenario, key) for key in (options.x, options.y))
    return trade_space(scenario, across, up, resize=options.z == "capacity")


def job_for(analysis: Analysis, options: ViewOptions) -> Job | None:
    """The slow part of the open view, if it has one."""
    scenario, design, view = analysis.scenario, analysis.answer.design, options.view
    steps: list[Callable[[], Any]]
    if view == "curve" and options.sim == "1":
        chosen = design.capacity if design else scenario.capacity
        capacities = [chosen, *(point.capacity for point in analysis.answer.knee_points)]
        distinct = [each for each in dict.fromkeys(capacities) if each is not None]
        steps = [partial(_or_reason, _simulate, scenario, each) for each in distinct]
        if chosen is not None:
            steps.insert(1, partial(_or_reason, trace, scenario, chosen))
        return Job(view, key_of(view, scenario.to_link()), steps)
    if view == "trade" and options.x != options.y:
        space = space_of(scenario, options)
        starts = range(0, STEPS, _ROWS_A_STEP)
        steps = [partial(space.rows, range(row, row + _ROWS_A_STEP)) for row in starts]
        return Job(view, key_of(view, space.base.to_link(), space.across, space.up), steps)
    if view == "sensitivity" and design:
        steps = [partial(margins, scenario, design.capacity)]
        return Job(view, key_of(view, scenario.to_link()), steps)
    if view == "fleet" and design:
        anywhere = replace(scenario, depot=0)
        steps = [partial(place_depot, anywhere, design.capacity)]
        return Job(view, key_of(view, anywhere.to_link(), design.capacity), steps)
    return None


def run_step(request: JobRequest) -> dict[str, Any]:
    review = read_review(request.link)
    job = job_for(Analysis(review.required_scenario()), review.options)
    if job is None or request.step >= len(job.steps):
        raise Refusal(f"This view has no step {request.step} to compute.")
    return {"view": job.view, "key": job.key, "step": request.step, "part": job.run(request.step)}
