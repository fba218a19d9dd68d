"""The dashboard: `app:server` for a WSGI server, and the `oos-dashboard` command."""

import argparse
import os
import re
import sys
from pathlib import Path
from typing import Any

from dash import Dash
from threadpoolctl import threadpool_limits
from werkzeug.middleware.dispatcher import DispatcherMiddleware

from callbacks.guards import install_guards
from callbacks.static_files import serve_static_files
from callbacks.wiring import register_callbacks
from layouts.page import TITLE, page
from layouts.render import render

__all__ = ["server"]

_THREADS = 32


def _url_prefix() -> str:
    """OOS_URL_PREFIX as "/tools/oos", or "" to serve from the root."""
    path = os.environ.get("OOS_URL_PREFIX", "").strip().strip("/")
    if not re.fullmatch(r"([\w~-][\w.~-]*/?)*+", path, re.ASCII):
        sys.exit(f"OOS_URL_PREFIX must be a path such as /tools/oos; got {path!r}.")
    return path and f"/{path}"


def _build_app() -> Dash:
    prefix = _url_prefix()
    app = Dash(
        __name__,
        title=TITLE,
        update_title=None,
        assets_folder=str(Path(__file__).with_name("assets")),
        assets_ignore=r"report\.css",
        index_string=render("index", icon_url=f"{prefix}/assets/icon.svg"),
        routes_pathname_prefix="/",
        requests_pathname_prefix=f"{prefix}/",
        prevent_initial_callbacks=True,
        health_endpoint="healthz",
        shared_storage=None,
    )
    app.layout = page()
    register_callbacks(app)
    install_guards(app)
    serve_static_files(app)
    # Dash finishes setting up in its first request, which threads must not race through.
    app.server.test_client().get("/")
    if prefix:  # a proxy may pass the prefix on or strip it
        app.server.wsgi_app = DispatcherMiddleware(
            app.server.wsgi_app, {prefix: app.server.wsgi_app}
        )
    # The matrices are tiny, and BLAS threads would only fight the other workers for cores.
    threadpool_limits(1)
    return app


server = _build_app().server


def _serve_with_gunicorn(host: str, port: int, workers: int) -> None:
    from gunicorn.app.base import BaseApplication

    settings = {
        "bind": f"[{host}]:{port}" if ":" in host else f"{host}:{port}",
        "workers": workers,
        "threads": _THREADS,
        "keepalive": 30,
        "graceful_timeout": 8,  # within the ten seconds that `docker stop` allows
        "control_socket_disable": True,  # it would need a writable home folder
    }

    class Gunicorn(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for name, value in settings.items():
                self.cfg.set(name, value)

        def load(self) -> Any:
            return server

    sys.stderr = sys.stdout  # gunicorn and Flask log there
    Gunicorn().run()


def main() -> None:
    """Serve the page until stopped."""
    parser = argparse.ArgumentParser(prog="oos-dashboard", description=f"Serve the {TITLE}.")
    parser.add_argument("--host", default="127.0.0.1", help="default %(default)s")
    parser.add_argument("--port", type=int, default=8050, help="default %(default)s")
    parser.add_argument("--workers", type=int, default=2, help="default %(default)s")
    options = parser.parse_args()
    if not 0 < options.port < 65_536 or options.workers < 1:
        parser.error("--port must be between 1 and 65535, and --workers at least 1")
    print(f"{TITLE}: http://{options.host}:{options.port}{_url_prefix()}/", flush=True)
    if sys.platform == "win32":  # gunicorn needs fork
        from waitress import serve

        serve(server, host=options.host, port=options.port, threads=_THREADS)
    else:
        _serve_with_gunicorn(options.host, options.port, options.workers)


if __name__ == "__main__":
    main()
