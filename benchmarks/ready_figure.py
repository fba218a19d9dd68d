"""The floor: a Dash app whose callback returns a figure that is already made.

It has one chart and one slider of the dashboard's kind, keeps one request in flight as the
dashboard does, and runs under the same gunicorn settings.
"""

from typing import Any

from dash import Dash, Input, Output, dcc, html

from callbacks.messages import ViewRequest
from callbacks.results import update_view

PAPER_LINKS = ("mtbf=20000", "mtbf=10000", "mtbf=4000")
FIGURES = [update_view(ViewRequest(serial=0, link=link))["chart"] for link in PAPER_LINKS]

# Outside Dash, whose queue of callbacks stalls while a slider of its own moves 60 times a second.
_SLIDER = """
<input id="mtbf-slider" type="range" max="105" value="45" style="width: 290px">
<script>
    const slider = document.getElementById("mtbf-slider");
    let [busy, sent] = [true, null];
    function ask() {
        if (busy || sent === slider.value) return;
        [busy, sent] = [true, slider.value];
        dash_clientside.set_props("wanted", { data: slider.valueAsNumber });
    }
    function answered() {
        busy = false;
        ask();
    }
    slider.addEventListener("input", ask);
</script>
"""

app = Dash(__name__, update_title=None, health_endpoint="healthz")
app.index_string = app.index_string.replace("<body>", f"<body>{_SLIDER}")
app.layout = html.Div(
    [
        dcc.Graph(id="chart", style={"width": 970, "height": 460}),
        dcc.Store(id="wanted"),
        dcc.Store(id="done"),
    ]
)
app.clientside_callback("() => answered()", Input("done", "data"))


@app.callback(Output("chart", "figure"), Output("done", "data"), Input("wanted", "data"))
def ready(position: int | None) -> tuple[Any, int]:
    return FIGURES[(position or 0) % len(FIGURES)], position or 0


server = app.server
