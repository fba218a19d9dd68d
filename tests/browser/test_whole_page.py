"""What must hold in every view."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.dashboard import Dashboard
from tests.samples import four_satellites, three_types

VIEWS = (
    "Curve",
    "Servicers",
    "Launches",
    "Costs",
    "Best",
    "Sensitivity",
    "Trade space",
    "Compare",
    "Fleet",
    "Modules",
)
_COSTS = {"spare_cost": 1e5, "wait_cost": 500, "servicer_cost": 1e6, "launch_cost": 1e6}
_SHOWN = "&sim=1&search=1&vary=servicers%3D1%3A2&pin1=mtbf%3D9000"
PLAIN = four_satellites(**_COSTS, rocket=40).to_link() + _SHOWN
_KILOGRAMS = {"dry_mass": 2_000, "isp": 300, "kg_cost": 1e3, "allocate": "mass"}
VARIED = (
    four_satellites(**_COSTS, **_KILOGRAMS, modules=three_types(), mtbf_factor=1.5).to_link()
    + _SHOWN
    + "&x=servicers&y=isp&z=launched"
)


# Pairs of texts in one chart that overlap by more than their blank margins.
OVERLAPS = """() => [...document.querySelectorAll(".js-plotly-plot")].flatMap((plot) => {
    const texts = [...plot.querySelectorAll("text")].filter((text) => text.textContent.trim());
    const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
        && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3;
    return texts.flatMap((a, index) => texts.slice(0, index)
        .filter((b) => meet(a.getBoundingClientRect(), b.getBoundingClientRect()))
        .map((b) => [a.textContent, b.textContent]));
})"""


def serious_faults(dashboard):
    violations = Axe().run(dashboard.page).response["violations"]
    return [
        (each["id"], node["html"][:200])
        for each in violations
        if each["impact"] in ("serious", "critical")
        for node in each["nodes"]
    ]


@pytest.mark.parametrize(
    ("link", "size"),
    [(VARIED, (1366, 768)), (PLAIN, (1920, 1080)), (VARIED, (390, 844))],
    ids=["laptop", "desktop", "phone"],
)
def test_every_view_is_local_accessible_and_within_the_screen(visit, server, link, size):
    dashboard = visit(link, size)
    for view in VIEWS:
        dashboard.click(view)
        dashboard.finish()
        assert dashboard.traces() or (view, link) == ("Modules", PLAIN), view
        assert dashboard.page.evaluate("document.documentElement.scrollWidth") <= size[0], view
        assert dashboard.page.evaluate(OVERLAPS) == [], view
        assert serious_faults(dashboard) == [], view
    dashboard.click("Help")
    expect(dashboard["#help"]).to_contain_text("Semi-Analytical Model")
    assert serious_faults(dashboard) == []
    assert [url for url in dashboard.requests if not url.startswith(server.url)] == []


def test_the_tabs_fit_one_row_beside_a_running_job(visit):
    dashboard = visit()
    held = dashboard.hold_jobs()
    dashboard.click("Check by simulation")
    first, last = (dashboard.button(name).bounding_box() for name in (VIEWS[0], VIEWS[-1]))
    assert first["y"] == last["y"]
    assert last["x"] + last["width"] < dashboard["#job.running"].bounding_box()["x"]
    for route in held:
        route.continue_()


def test_an_error_is_accessible(visit):
    assert serious_faults(visit("?mtbf=x&zzz=1")) == []


def test_every_view_opens_by_keyboard_alone(visit):
    dashboard = visit()
    opened = []
    for _ in range(45):
        dashboard.page.keyboard.press("Tab")
        if dashboard[".tabs :focus"].count():
            dashboard.page.keyboard.press("Enter")
            dashboard.settle()
            opened.append(dashboard["body"].get_attribute("data-view"))
    assert opened == [name.split()[0].lower() for name in VIEWS]


def test_a_closed_view_asks_for_nothing(visit):
    dashboard = visit("?spare_cost=1&wait_cost=1#pin1=n%3D9")
    bodies = []
    dashboard.page.on("request", lambda request: bodies.append(request.post_data or ""))
    dashboard.type("mtbf", "9000")
    dashboard.page.wait_for_timeout(600)
    assert any("view-request" in body for body in bodies)
    assert not any("job-request" in body for body in bodies)


def test_a_second_visit_transfers_under_a_twentieth_of_the_first(browser, server):
    sizes = """() => [...performance.getEntriesByType("navigation"),
        ...performance.getEntriesByType("resource")].reduce((sum, e) => sum + e.transferSize, 0)"""
    with browser.new_context() as context:
        first, second = (Dashboard(context, server.url).page.evaluate(sizes) for _ in range(2))
    assert 1_000_000 < first < 3_000_000
    assert second < 0.05 * first
