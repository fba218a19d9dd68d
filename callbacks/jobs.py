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
from oos_core.analysis import Analysis
from oos_core.errors import Refusal
from oos_core.placement import Placement, place_depot
from oos_core.review import read_review
from oos_core.sensitivity import Margin, margins
from oos_core.simulation import Simulation, Timeline, simulate_capacity, trace
from oos_core.trade import STEPS, Cell, trade_space
from oos_core.version import __version__
from oos_core.view_options import ViewOptions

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


def job_for(analysis: Analysis, options: ViewOptions) -> Job | None:
    """The slow part of the open view, if it has one."""
    scenario, design, view = analysis.scenario, analysis.design, options.view
    steps: list[Callable[[], Any]]
    if view == "curve" and options.sim == "1":
        chosen = design.capacity if design else scenario.capacity
        capacities = [chosen, *(point.capacity for point in analysis.knee_points)]
        distinct = [each for each in dict.fromkeys(capacities) if each is not None]
        steps = [partial(_or_reason, _simulate, scenario, each) for each in distinct]
        if chosen is not None:
            steps.insert(1, partial(_or_reason, trace, scenario, chosen))
        return Job(view, key_of(view, scenario.to_link()), steps)
    if view == "trade" and options.x != options.y:
        space = trade_space(scenario, options)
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
