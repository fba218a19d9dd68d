"""The server's edge: what it refuses, and the headers on what it sends."""

from typing import Any

from dash import Dash
from flask import Response, request
from pydantic import ValidationError
from werkzeug.exceptions import BadRequest, HTTPException, RequestEntityTooLarge

# Room for the largest fleet file in Base64, beside the longest link.
MAX_REQUEST_BYTES = 16 * 2**20
# Parsed JSON can take thirty times the memory of its text, so values are counted first.
MAX_JSON_VALUES = 100_000


def _expected_outputs(callback: dict[str, Any]) -> object:
    outputs = callback["output"]
    return [each.to_dict() for each in outputs] if isinstance(outputs, list) else outputs.to_dict()


def _check_callback_request(app: Dash) -> None:
    """Dash trusts the shape of a request, and answers a wrong one with a stack trace."""
    if request.content_encoding:
        raise BadRequest("Compressed requests are not accepted.")
    text = request.get_data()
    if sum(map(text.count, b",[{")) > MAX_JSON_VALUES:
        raise RequestEntityTooLarge(f"A request may hold at most {MAX_JSON_VALUES:,} values.")
    try:
        body = request.get_json()
        callback = app.callback_map[body["output"]]
        [expected], [given] = callback["inputs"], body["inputs"]
        well_formed = (
            "callback" in callback
            and body.keys()
            <= {"output", "outputs", "inputs", "changedPropIds", "parsedChangedPropsIds"}
            and body["outputs"] == _expected_outputs(callback)
            and given == expected | {"value": given["value"]}
            and body.get("changedPropIds", []) in ([], ["{id}.{property}".format(**expected)])
        )
    except (AttributeError, BadRequest, LookupError, RecursionError, TypeError, ValueError):
        well_formed = False
    if not well_formed:
        raise BadRequest("This is not a request that the page makes. Reload the page.")


def _plain_text(text: str, status: int) -> Response:
    return Response(f"{text}\n", status, mimetype="text/plain")


def install_guards(app: Dash) -> None:
    server = app.server
    server.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
    # Plotly sets inline styles, and exports images through data: and blob: addresses. The one
    # hash is for the line with which Dash starts.
    policy = (
        f"default-src 'self'; script-src 'self' {' '.join(app.csp_hashes())}; "
        "style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
        "object-src 'none'; base-uri 'none'; form-action 'self'"
    )

    @server.before_request
    def check_request() -> None:
        if request.method == "POST" and request.path == "/_dash-update-component":
            _check_callback_request(app)

    @server.after_request
    def add_headers(response: Response) -> Response:
        response.headers["Content-Security-Policy"] = policy
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Referrer-Policy"] = "no-referrer"
        return response

    @server.errorhandler(ValidationError)
    def refuse_message(error: ValidationError) -> Response:
        first = error.errors(include_input=False)[0]
        where = ".".join(map(str, first["loc"]))[:80] or "request"
        return _plain_text(f"Bad {where}: {first['msg']}.", 400)

    @server.errorhandler(HTTPException)
    def refuse(error: HTTPException) -> Response:
        reason = error.description or error.name
        if reason == RequestEntityTooLarge.description:
            reason = f"A request may have at most {MAX_REQUEST_BYTES // 2**20} MB."
        return _plain_text(reason, error.code or 500)
