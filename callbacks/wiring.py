"""Joins the browser's code to the server's.

Each channel is a pair of stores: the browser writes a request, and a callback writes the reply.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from dash import ClientsideFunction, Dash, Input, Output

from callbacks.background import in_background
from callbacks.exports import export
from callbacks.fleet import edit_fleet, load_fleet
from callbacks.jobs import run_step
from callbacks.messages import ExportRequest, FleetRequest, JobRequest, Message, ViewRequest
from callbacks.view import update_view
from layouts.page import CHANNELS
from oos_core.errors import Refusal

Request = TypeVar("Request", bound=Message)


def _fleet(request: FleetRequest) -> dict[str, Any]:
    return in_background(load_fleet, request) if request.action == "read" else edit_fleet(request)


def _channel(
    app: Dash, name: str, kind: type[Request], answer: Callable[[Request], dict[str, Any]]
) -> None:
    @app.callback(Output(f"{name}-reply", "data"), Input(f"{name}-request", "data"))
    def reply(data: object) -> dict[str, Any]:
        request = kind.model_validate(data)
        try:
            return answer(request) | {"serial": request.serial}
        except Refusal as refusal:
            return {"refusal": str(refusal), "serial": request.serial}


def register_callbacks(app: Dash) -> None:
    @app.callback(
        Output("view-reply", "data"),
        Output("chart", "figure"),
        Output("beside", "children"),
        Output("below", "children"),
        Input("view-request", "data"),
    )
    def view(data: object) -> tuple[Any, ...]:
        request = ViewRequest.model_validate(data)
        reply, *charts = update_view(request)
        return reply | {"serial": request.serial}, *charts

    _channel(app, "job", JobRequest, partial(in_background, run_step))
    _channel(app, "export", ExportRequest, partial(in_background, export))
    _channel(app, "fleet", FleetRequest, _fleet)

    def in_browser(function: str, source: Input, **options: Any) -> None:
        app.clientside_callback(ClientsideFunction("oos", function), source, **options)

    in_browser("start", Input("settings", "data"), prevent_initial_call=False)
    for name in CHANNELS:
        in_browser("receive", Input(f"{name}-reply", "data"))
