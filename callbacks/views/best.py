"""The Best view."""

from collections.abc import Sequence
from dataclasses import is_dataclass
from functools import partial
from typing import Annotated, Any, NoReturn

from pydantic import AfterValidator, TypeAdapter, ValidationError
from werkzeug.exceptions import BadRequest

from callbacks.jobs import Job, Ledger, Step, in_turn, key_of
from callbacks.messages import ActionRequest, Checked
from callbacks.view import Context, Outcome, View
from callbacks.views import compare
from layouts.panel import Panel
from layouts.views import best as layout
from oos_core.errors import Refusal
from oos_core.inputs.links.text import write_link
from oos_core.inputs.review import read_review
from oos_core.inputs.scenario import Scenario, link_texts
from oos_core.studies.optimisation.judging import current_of, judge_current
from oos_core.studies.optimisation.records import Judged, Trial
from oos_core.studies.optimisation.search import Part, Search
from oos_core.studies.optimisation.space import Architecture, Space, read_vary, space_of
from oos_core.studies.survey import measured

_LARGEST_FIGURE = 1e100


def _sound(value: Any) -> Any:
    """A step comes back from the browser, where anything may have been done to it."""
    if isinstance(value, Architecture):  # which is held to the grid when it is used
        _sound((value.max_dv, abs(value.depot)))
    elif isinstance(value, tuple) or is_dataclass(value):
        for each in value if isinstance(value, tuple) else vars(value).values():
            _sound(each)
    elif isinstance(value, int | float) and not -1e-6 <= value < _LARGEST_FIGURE:
        raise ValueError("a stored figure is out of range")
    return value


def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(Annotated[kind, AfterValidator(_sound)])


_PART, _TRIAL, _JUDGED = map(_adapter, (Part, Trial | None, Judged))


class _Pinned(Checked):
    changes: dict[str, str | None]  # to the link
    name: str


class _Slow(Exception):
    """Only simulation can answer."""


def _space(context: Context) -> Space:
    options = context.options
    return space_of(context.analysis.scenario, read_vary(options.vary), options.wait_goal)


def _key(space: Space, *more: object) -> str:
    return key_of(__name__, space.base.to_link(), space.varied, space.capacity, space.budget, more)


def _search(space: Space, ledger: Ledger) -> Search:
    def next_step(parts: Sequence[Part]) -> Step | None:
        search = Search(space, parts)
        return None if search.done else Step(search.step, search.share_done)

    key = _key(space)
    begun = (held := ledger.work.get("best")) and held.key == key and held.parts
    return Search(space, ledger.parts(Job("best", key, _PART, next_step, first=not begun)))


def _current(space: Space, scenario: Scenario, ledger: Ledger) -> Trial | None:
    def too_slow(scenario: Scenario, capacity: int) -> NoReturn:
        raise _Slow

    try:
        return current_of(space, scenario, too_slow)
    except _Slow:
        key = _key(space, scenario.to_link())
        steps = in_turn([partial(current_of, space, scenario, measured)])
        return next(iter(ledger.parts(Job("best-current", key, _TRIAL, steps, first=True))), None)


def show(context: Context) -> Panel:
    scenario, options = context.analysis.scenario, context.options
    try:
        space = _space(context)
    except Refusal as refusal:
        return layout.refused(str(refusal), options)
    if options.search != "1":
        return layout.waiting(space, options)
    search, current = _search(space, context.ledger), _current(space, scenario, context.ledger)
    if current and search.challenged_by(current):
        steps = in_turn([partial(judge_current, space, current, measured)])
        job = Job("best-challenge", _key(space, current), _JUDGED, steps)
        search = search.with_judged(context.ledger.parts(job))
    return layout.panel(search, scenario, current, options)


def is_asked_for(context: Context) -> bool:
    try:
        return context.options.search == "1" and bool(_space(context))
    except Refusal:
        return False


def pin(request: ActionRequest) -> Outcome:
    """A design of the search, without loading it."""
    try:
        pinned = _Pinned.model_validate_json(request.field("value"))
    except ValidationError:
        raise BadRequest("There is no such design to pin.") from None
    live = read_review(request.first_link or request.link).required_scenario()
    texts = link_texts(live) | pinned.changes
    link = write_link({key: text for key, text in texts.items() if text is not None})
    asked = request.model_copy(update={"first_link": link, "fields": {"name": [pinned.name]}})
    return compare.pin(asked)._replace(toast="Pinned. Compare shows it beside the live design.")


VIEW = View(fixtures=layout.FIXTURES, show=show, in_report=is_asked_for, actions={layout.PIN: pin})
