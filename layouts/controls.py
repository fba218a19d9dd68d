"""Controls, built from the parameters' declarations.

Each carries its link key in `data-key`, and each button its changes to the link in `data-edit`.
That is all that `assets/controls.js` needs to keep them and the link in step.
"""

import json
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from layouts.scales import SCALES
from layouts.wording import input_name, mark_text
from oos_core.inputs.parameters import Choice, Duration, Interval, Share
from oos_core.inputs.review import LINK_PARAMETERS
from oos_core.inputs.scenario import number


def data(**attributes: str) -> dict[str, Any]:
    return {f"data-{name}": value for name, value in attributes.items()}


def aria(**attributes: str) -> dict[str, Any]:
    return {f"aria-{name}": value for name, value in attributes.items()}


def edit_button(text: str, changes: dict[str, str | None], **props: Any) -> Component:
    """Sets link keys when clicked; None removes a key."""
    return html.Button(text, **data(edit=json.dumps(changes)), **props)


def action_button(text: str, action: str, **props: Any) -> Component:
    return html.Button(text, **data(action=action), **props)


def _box(key: str, box_id: str, form: str, unit: str) -> Component:
    """A text box: a numeric one would round or drop a bad value without a word."""
    placeholder = LINK_PARAMETERS[key].unset
    field = dcc.Input(id=box_id, type="text", value="", placeholder=placeholder, maxLength=60)
    return html.Span([field, html.Span(unit, className="unit")], className="box", **data(form=form))


def _label(text: str, symbol: str, box_id: str, hint: str) -> Component:
    return html.Label([f"{text} ", html.I(symbol)] if symbol else text, htmlFor=box_id, title=hint)


def _row(key: str, box_id: str) -> list[Component]:
    parameter = LINK_PARAMETERS[key]
    form = "percent" if isinstance(parameter, Share) else "plain"
    label = _label(parameter.label, parameter.symbol, box_id, parameter.help)
    return [label, _box(key, box_id, form, parameter.unit)]


def _control(key: str, children: list[Component], kind: str) -> Component:
    problem = html.P(className="problem")
    return html.Div([*children, problem], className=f"control {kind}", **data(key=key))


def box(key: str, box_id: str | None = None) -> Component:
    """A labelled box for an exact value."""
    return _control(key, _row(key, box_id or key), "boxed")


def slider(key: str, box_id: str | None = None) -> Component:
    """A slider over the parameter's stops, beside a box that holds the true value."""
    parameter, scale = number(key), SCALES[key]
    rows = _row(key, box_id or key)
    if isinstance(parameter, Interval):
        rate = _label(input_name(key), "β", "rate", parameter.help)
        rows = [rate, _box(key, "rate", "rate", "/yr"), *rows]
    elif isinstance(parameter, Duration):
        rows[0] = html.Span([rows[0], html.Span(className="in-words")])
    # The browser's own slider: `dcc.Slider` takes four times as long over each move of a drag.
    last = len(scale.stops) - 1
    track = dcc.Input(id=f"{key}-slider", type="range", min=0, max=last, step=1, value=0)
    marks = [
        html.Span(mark_text(key, mark), style={"left": f"{scale.stops.index(mark) / last:.2%}"})
        for mark in scale.marks
    ]
    labels = html.Div(marks, className="marks", **aria(hidden="true"))
    rows.insert(2, html.Div([track, labels], className="track"))
    return _control(key, rows, "sliding")


def _options(key: str) -> dict[str, str]:
    parameter = LINK_PARAMETERS[key]
    assert isinstance(parameter, Choice)
    return dict(parameter.options)


def choice_buttons(key: str, class_name: str = "segments") -> Component:
    """One button for each option, with the chosen one pressed."""
    return html.Div(
        [
            edit_button(text, {key: word}, **data(choice=key))
            for word, text in _options(key).items()
        ],
        className=class_name,
        role="group",
        **aria(label=LINK_PARAMETERS[key].label),
    )


def segments(key: str) -> Component:
    parameter = LINK_PARAMETERS[key]
    return _control(
        key, [html.Span(parameter.label, title=parameter.help), choice_buttons(key)], "boxed"
    )


def menu(key: str) -> Component:
    options = [html.Option(text, value=word) for word, text in _options(key).items()]
    label = html.Label(LINK_PARAMETERS[key].label, htmlFor=key)
    return _control(key, [label, html.Select(options, id=key)], "boxed")
