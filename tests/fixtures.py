"""A served dashboard, and a browser to look at it."""

import os

import pytest
from playwright.sync_api import Error, sync_playwright

from tests.dashboard import Dashboard, launch
from tests.servers import Server

CHROMIUM_OPTIONS = (
    # A name for loopback that the browser does not treat as a secure origin.
    "--host-resolver-rules=MAP intranet.test 127.0.0.1",
    # With a debugger attached, V8 would otherwise parse plotly.js twice at every visit.
    "--js-flags=--no-enable-lazy-source-positions",
)
_NEEDS = "needs "


def cannot_run(what):
    """Skipping is for a developer's laptop only."""
    if os.environ.get("CI"):
        pytest.fail(f"CI needs {what}.")
    pytest.skip(_NEEDS + what)


def pytest_terminal_summary(terminalreporter):
    reasons = [report.longrepr[2] for report in terminalreporter.stats.get("skipped", [])]
    for what in sorted({reason.partition(f"Skipped: {_NEEDS}")[2] for reason in reasons} - {""}):
        terminalreporter.write_sep(
            "!", f"TESTS WERE SKIPPED: they need {what}", red=True, bold=True
        )


@pytest.fixture(scope="session")
def server():
    with Server() as running:
        yield running


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        try:
            chromium = launch(playwright, *CHROMIUM_OPTIONS)
        except Error:
            cannot_run("a browser (install Chromium, or set OOS_BROWSER)")
        yield chromium
        chromium.close()


@pytest.fixture
def visit(browser, server):
    """Opens a link in a fresh browser context. Any console error fails the test."""
    opened = []

    def visit(link="", size=(1366, 768), **options):
        context = browser.new_context(viewport={"width": size[0], "height": size[1]}, **options)
        opened.append(Dashboard(context, link if link.startswith("http") else server.url + link))
        return opened[-1]

    yield visit
    errors = [error for dashboard in opened for error in dashboard.errors]
    for dashboard in opened:
        dashboard.page.context.close()
    assert errors == []
