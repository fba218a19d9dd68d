"""The page's frame: header, inputs, and the slots that results fill."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from layouts.charts.style import Figure, blank
from layouts.controls import (
    action_button,
    aria,
    box,
    choice_buttons,
    data,
    edit_button,
    menu,
    segments,
    slider,
)
from layouts.scales import SCALES
from oos_core.inputs.files import MAX_FILE_BYTES
from oos_core.inputs.links.page_keys import MAX_PIN_NAME_LENGTH, MAX_PINS, ViewOptions
from oos_core.inputs.links.text import FRAGMENT_PREFIXES, VERSION
from oos_core.inputs.review import LINK_PARAMETERS
from oos_core.inputs.scenario import (
    MAIN_KEYS,
    PARAMETERS,
    Scenario,
)

TITLE = "OOS Depot Designer"
CHANNELS = ("view", "job", "export", "fleet")
PAPER_MTBFS = (20_000, 10_000, 4_000)


def graph(graph_id: str, figure: Figure) -> Component:
    config: Any = {"displayModeBar": False, "displaylogo": False, "showSendToCloud": False}
    return dcc.Graph(id=graph_id, figure=figure, config=config, responsive=True, className="chart")


def _dropdown(title: str, buttons: list[Component]) -> Component:
    return html.Details([html.Summary(title), html.Div(buttons)], className="dropdown")


def _header() -> Component:
    cleared: dict[str, str | None] = dict.fromkeys(PARAMETERS)
    presets = [
        edit_button(f"The paper, MTBF {mtbf:,} h", cleared | {"mtbf": str(mtbf)})
        for mtbf in PAPER_MTBFS
    ]
    exports = {
        "csv": "Curve as CSV",
        "png": "Chart as PNG",
        "svg": "Chart as SVG",
        "html": "Report as HTML",
        "xlsx": "Workbook as xlsx",
    }
    tools = [
        _dropdown("Presets", presets),
        edit_button("Reset", cleared),
        action_button("Copy link", "copy"),
        _dropdown("Export", [action_button(v, "export", value=k) for k, v in exports.items()]),
        action_button("Help", "help"),
    ]
    return html.Header([html.H1(TITLE), html.Nav(tools, **aria(label="Tools"))], className="top")


def _fold(title: str, controls: list[Component]) -> Component:
    return html.Details([html.Summary(title), *controls], className="fold")


def _inputs() -> Component:
    simulation = [segments("resupply"), box("rocket"), box("horizon"), box("seed")]
    return html.Aside(
        [
            *map(slider, MAIN_KEYS),
            _fold("Size by capacity or wait", [box("capacity"), box("max_wait")]),
            _fold("Servicer and fleet", [*map(box, ("repair", "satellites", "depot", "max_dv"))]),
            _fold("Model and simulation", [segments("model"), *simulation]),
        ],
        className="inputs card",
        **aria(label="Inputs"),
    )


def _toolbars() -> list[Component]:
    """The controls of each view; the stylesheet shows those of the open one."""
    pin_name = dcc.Input(id="pin-name", value="", maxLength=MAX_PIN_NAME_LENGTH)
    tools = {
        "curve": [action_button("Check by simulation", "simulate", id="simulate")],
        "costs": [box("spare_cost"), box("wait_cost")],
        "sensitivity": [box("span")],
        "trade": [menu("x"), menu("y"), segments("z")],
        "compare": [
            html.Div([html.Label("Name", htmlFor="pin-name"), pin_name], className="control boxed"),
            action_button("Pin this design", "pin", className="primary"),
        ],
        "fleet": [
            html.Div(
                [
                    action_button("Load a file", "choose-file", className="primary"),
                    action_button("Paste", "paste"),
                    action_button("Template", "export", value="template"),
                ],
                className="buttons",
            ),
            box("max_dv", "fleet-max-dv"),
            slider("depot", "fleet-depot"),
        ],
    }
    axes = [choice_buttons("frame"), choice_buttons("axis")]
    return [
        *(html.Div(each, className="tools", **data(views=view)) for view, each in tools.items()),
        html.Div(id="status", className="tools"),
        html.Div(
            [html.Progress(id="progress"), action_button("Stop", "stop", id="stop")],
            id="job",
            className="tools",
        ),
        html.Div(axes, className="tools right", **data(views="curve compare")),
    ]


def _results() -> Component:
    stage = [
        choice_buttons("view", "tabs"),
        html.Div(_toolbars(), className="toolbar"),
        html.Div(id="fleet-message", role="status", **data(views="fleet")),
        html.Div(
            [html.Div(graph("chart", blank("Working…")), id="main-chart"), html.Div(id="beside")],
            className="charts result",
        ),
    ]
    first_screen = [
        html.Div(id="answer", className="result"),
        html.Div(stage, className="stage card"),
    ]
    return html.Main(
        [
            html.Div(first_screen, className="first-screen"),
            html.Div(id="details", className="panels result"),
            html.Div(id="below", className="panels result"),
            html.Div(id="fleet-table", className="result"),
        ]
    )


def _settings() -> dict[str, Any]:
    """What the browser's code must know of the declarations."""
    defaults = vars(Scenario()) | vars(ViewOptions())
    return {
        "version": VERSION,
        "defaults": {
            key: LINK_PARAMETERS[key].format(value)
            for key, value in defaults.items()
            if value is not None
        },
        "optional": [key for key, parameter in LINK_PARAMETERS.items() if parameter.unset],
        "scenarioKeys": list(PARAMETERS),
        "sliderKeys": MAIN_KEYS,
        "fragmentPrefixes": FRAGMENT_PREFIXES,
        "stops": {key: scale.stops for key, scale in SCALES.items()},
        "maxPins": MAX_PINS,
        "maxFileBytes": MAX_FILE_BYTES,
    }


def page() -> Component:
    stores = [dcc.Store(id=f"{name}-{way}") for name in CHANNELS for way in ("request", "reply")]
    return html.Div(
        [
            _header(),
            html.Div([_inputs(), _results()], className="workspace"),
            dcc.Store(id="settings", data=_settings()),
            *stores,
        ]
    )
