"""What a view is. Each module in `callbacks/views` ends with one, named `VIEW`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from callbacks.jobs import Job
from callbacks.messages import ActionRequest
from layouts.charts.style import Size
from layouts.panel import Fixtures, Panel
from oos_core.inputs.links.page_keys import ViewOptions
from oos_core.inputs.review import Pin
from oos_core.studies.analysis import Analysis


class Context(NamedTuple):
    """All that a view may draw on."""

    analysis: Analysis
    options: ViewOptions
    pins: Sequence[Pin]
    parts: Sequence[Any]  # the finished steps of its job
    size: Size = Size()
    memo: Any = None  # the last that one of its actions returned


class Outcome(NamedTuple):
    """What the browser does after an action."""

    changes: Mapping[str, str | None] = {}  # to the link
    toast: str = ""
    refusal: str = ""  # shown in the form that asked, or else as a toast
    memo: Any = None  # kept, and sent with later requests
    # If the link changes while an action is out, it is asked again, unless this is set.
    holds_for_any_link: bool = False


@dataclass(frozen=True, kw_only=True)
class View:
    fixtures: Fixtures
    show: Callable[[Context], Panel]
    job: Callable[[Analysis, ViewOptions], Job | None] = lambda analysis, options: None
    in_report: Callable[[Context], object]  # whether it has something to say there
    actions: Mapping[str, Callable[[ActionRequest], Outcome]] = field(default_factory=dict)
    # By name: the text of a CSV file, from the link.
    exports: Mapping[str, Callable[[str], str]] = field(default_factory=dict)
