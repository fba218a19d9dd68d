"""The page outlives its server."""

import sys

import psutil
import pytest
from playwright.sync_api import expect

from oos_core import Scenario, solve
from tests.servers import DASHBOARD, Server, wait_until_ended

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs gunicorn's workers")


def recovers(dashboard):
    expect(dashboard["#connection"]).to_be_empty()
    dashboard.settle()
    scenario = Scenario.from_link(dashboard.page.url)
    assert (scenario.n, scenario.mtbf) == (33, float(dashboard["#mtbf"].input_value()))
    design = solve(scenario).design
    dashboard.shows(design.capacity, design.wait_hours)
    # The browser logs each request that failed.
    dashboard.errors[:] = [each for each in dashboard.errors if "failed" not in each.lower()]


def test_a_worker_killed_mid_drag(visit):
    with Server((*DASHBOARD, "--workers", "1")) as server:
        dashboard = visit(server.url + "?n=33&view=sensitivity")
        dashboard.finish()
        dashboard.click("Curve")
        [worker] = psutil.Process(server.process.pid).children()
        helpers = worker.children()
        assert helpers
        dashboard.drag("mtbf", -60, midway=worker.suspend)  # so that a request is in flight
        worker.kill()
        recovers(dashboard)
        wait_until_ended(helpers)


def test_a_restart_under_an_open_page(visit):
    server = Server()
    with server:
        dashboard = visit(server.url + "?n=33")
    dashboard.drag("mtbf", 40)
    expect(dashboard["#connection"]).to_contain_text("Lost the connection")
    expect(dashboard["#answer"]).to_have_css("opacity", "0.3")
    with server:
        recovers(dashboard)


def test_a_server_error_hides_the_old_result(visit):
    dashboard = visit()
    dashboard.page.route("**/_dash-update-component*", lambda route: route.fulfill(status=500))
    dashboard.type("mtbf", "4000")
    expect(dashboard["#answer"]).to_contain_text("No result.")
    expect(dashboard["#chart"]).to_be_hidden()
    dashboard.page.unroute_all()
    dashboard.type("mtbf", "10000")
    dashboard.shows(31, "105.2 h")
    dashboard.errors.clear()
