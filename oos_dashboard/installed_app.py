"""Installed as `app.py`, so that `app:server` names the dashboard outside a checkout too."""

from oos_dashboard import load_app

_app = load_app()
server = _app.server

if __name__ == "__main__":
    _app.main()
