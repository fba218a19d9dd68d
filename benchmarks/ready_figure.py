"""The floor: a Dash app whose callback returns a figure that is already made.

It has one chart and one slider of the dashboard's kind, keeps one request in flight as the
dashboard does, and runs under the same gunicorn settings.
"""

from typing import Any

from dash import Dash, Input, Output, dcc, html

from callbacks.messages import ViewRequest
from callbacks.results import update_view

PAPER_LINKS = ("mtbf=20000", "mtbf=10000", "mtbf=4000")
FIGURES = [update_view(ViewRequest(serial=0, link=link))[1] for link in PAPER_LINKS]

_GATE = """(value, _) => {
    const gate = (window.gate ??= {});
    if (dash_clientside.callback_context.triggered_id === "done") gate.busy = false;
    if (gate.busy || gate.sent === value) return;
    Object.assign(gate, { busy: true, sent: value });
    dash_clientside.set_props("wanted", { data: value });
}"""

app = Dash(__name__, update_title=None, health_endpoint="healthz")
app.layout = html.Div(
    [
        dcc.Input(
            id="mtbf-slider", type="range", min=0, max=105, step=1, value=45, style={"width": 290}
        ),
        dcc.Graph(id="chart", style={"width": 970, "height": 460}),
        dcc.Store(id="wanted"),
        dcc.Store(id="done"),
    ]
)
app.clientside_callback(
    _GATE,
    Input("mtbf-slider", "value"),
    Input("done", "data"),
)


@app.callback(Output("chart", "figure"), Output("done", "data"), Input("wanted", "data"))
def ready(position: int | None) -> tuple[Any, int | None]:
    return FIGURES[int(position or 0) % len(FIGURES)], position


server = app.server
