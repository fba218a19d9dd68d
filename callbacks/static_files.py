"""Scripts, styles and the layout: rightly typed, compressed once, and cached by the browser."""

import hashlib
from pathlib import PurePosixPath

from flask import Flask, Response, g, request
from flask_compress import Compress, DictCache

# Windows may map these to text/plain in its registry, and a browser then refuses to run them.
_TYPES = {
    ".js": "text/javascript",
    ".mjs": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
}


def serve_static_files(server: Flask) -> None:
    # Dash's own `compress` has no cache, and plotly.js would cost 140 ms on every request.
    server.config.update(
        COMPRESS_REGISTER=False,
        COMPRESS_ALGORITHM="gzip",
        COMPRESS_MIN_SIZE=0,
        COMPRESS_CACHE_BACKEND=DictCache,
        COMPRESS_CACHE_KEY=lambda _: g.digest,  # as one file has endless addresses
    )
    compress = Compress(server)

    @server.after_request
    def finish(response: Response) -> Response:
        mimetype = _TYPES.get(PurePosixPath(request.path).suffix)
        if request.method == "GET" and response.is_json:  # the layout, which never changes
            mimetype = response.mimetype
        if not mimetype or response.status_code != 200 or response.mimetype == "text/html":
            return response
        response.mimetype = mimetype
        response.direct_passthrough = False
        g.digest = hashlib.sha256(response.get_data()).hexdigest()[:32]
        response.set_etag(g.digest)
        # Dash gives its bundles a year, under versioned addresses. The rest may change.
        response.cache_control.no_cache = None if response.cache_control.max_age else True
        response.make_conditional(request)
        return compress.after_request(response) if response.status_code == 200 else response
