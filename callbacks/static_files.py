"""Scripts and styles: compressed once, and cached by the browser."""

import gzip
import hashlib
import posixpath
import threading
from typing import NamedTuple

from dash import Dash
from dash.exceptions import DependencyException
from dash.fingerprint import check_fingerprint
from flask import Response, request
from werkzeug.exceptions import NotFound

_FOLDERS = ("/_dash-component-suites/", "/assets/")


class _File(NamedTuple):
    packed: bytes
    content_type: str
    tag: str


def serve_static_files(app: Dash) -> None:
    server = app.server
    files: dict[str, _File] = {}
    loading = threading.Lock()

    def load() -> _File:
        try:
            response = server.make_response(server.dispatch_request())
        except (DependencyException, OSError):
            raise NotFound from None
        response.direct_passthrough = False
        content = response.get_data()
        response.close()
        tag = hashlib.sha256(content).hexdigest()[:32]
        return _File(gzip.compress(content, 6), response.content_type, tag)

    @server.before_request
    def from_memory() -> Response | None:
        if request.method != "GET" or not request.path.startswith(_FOLDERS):
            return None
        path, versioned = check_fingerprint(request.path)
        if posixpath.normpath(path) != path:  # or endless spellings of one file would fill memory
            raise NotFound
        with loading:
            if path not in files:
                # Flask would otherwise answer this browser's own range or validator.
                headers = ("HTTP_RANGE", "HTTP_IF_NONE_MATCH", "HTTP_IF_MODIFIED_SINCE")
                held = {key: request.environ.pop(key) for key in headers if key in request.environ}
                files[path] = load()
                request.environ.update(held)
        file = files[path]

        response = Response(file.packed, content_type=file.content_type)
        if request.accept_encodings["gzip"]:
            response.content_encoding = "gzip"
        else:
            response.set_data(gzip.decompress(file.packed))
        response.vary.add("Accept-Encoding")
        response.set_etag(file.tag, weak=True)
        # Dash versions the address of its own bundles. Anything else may change under its name.
        lasting = "max-age=31536000, immutable" if versioned else "no-cache"
        response.headers["Cache-Control"] = lasting
        response.make_conditional(request)
        return response
