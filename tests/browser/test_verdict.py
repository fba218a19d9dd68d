"""The verdict beside the answer, and simulation as a model."""

import csv

from playwright.sync_api import expect

from oos_core import Scenario, simulate, solve

SMALL = "?model=simulated&n=8&mtbf=10000&lead=720&interval=500"


def test_faults_come_first_and_the_chart_still_fits_under_them(visit):
    dashboard = visit("?rocket=2&sim=1&view=costs")
    expect(dashboard["#verdict"]).to_contain_text(
        "Contradicted: with 17 spares simulation gives 10,461 h"
    )
    notice = dashboard["#answer .notice"]
    expect(notice).to_contain_text("14 spares a year against 22 failures")
    assert notice.bounding_box()["y"] < dashboard["#verdict"].bounding_box()["y"]
    chart = dashboard["#chart"].bounding_box()
    assert chart["y"] + chart["height"] <= 768

    detail = dashboard["#verdict details p"]
    expect(detail).to_be_hidden()
    dashboard["#verdict summary"].click()
    dashboard.click("Allow 4 a launch")
    truth = simulate(Scenario(rocket=4))
    expect(dashboard["#verdict"]).to_contain_text(f"simulation gives {truth.wait_hours:,.1f} h")
    expect(notice).to_have_count(0)


def test_a_simulation_is_shown_where_the_published_model_has_no_answer(visit):
    dashboard = visit("?capacity=4&sim=1")
    wait = f"{simulate(Scenario(capacity=4)).wait_hours:,.1f} h"
    expect(dashboard["#verdict"]).to_contain_text(f"simulation has an answer, {wait}")
    expect(dashboard["#simulated-design"]).to_contain_text(wait)
    dashboard.settle()
    assert dashboard["#chart .js-plotly-plot"].evaluate("plot => plot.layout.xaxis.range[0]") < 4


def test_a_formula_stands_in_until_the_simulated_curve_is_there(visit):
    dashboard = visit(SMALL.replace("simulated", "refined"))
    held = dashboard.hold_jobs()
    dashboard.click("Simulated")
    expect(dashboard["#verdict"]).to_contain_text("Provisional: the refined model stands in")
    while not held:
        dashboard.page.wait_for_timeout(50)
    dashboard.type("mtbf", "8000")  # the sliders stay live
    link = SMALL.replace("10000", "8000")
    standing_in = solve(Scenario.from_link(link.replace("simulated", "refined"))).design
    dashboard.shows(standing_in.capacity, standing_in.wait_hours)
    assert dashboard.traces()["Provisional"]["line"]["dash"] == "dash"
    dashboard.click("Stop")
    held[0].continue_()
    dashboard.page.unroute_all()
    dashboard.click("Resume")
    dashboard.finish()

    solution = solve(Scenario.from_link(link))
    dashboard.shows(solution.design.capacity, solution.design.wait_hours)
    expect(dashboard["#verdict"]).to_contain_text(solution.verdict)
    traces = dashboard.traces()
    assert traces["Simulated model"]["y"] == [point.wait_hours for point in solution.curve]
    assert max(traces["95% interval"]["y"]) == solution.curve[0].wait_ci95_hours[1]
    rows = list(csv.DictReader(dashboard.download("Curve as CSV").path().read_text().splitlines()))
    assert float(rows[0]["95% interval to (h)"]) == solution.curve[0].wait_ci95_hours[1]


def test_a_simulated_map_says_what_it_will_cost_and_waits_to_be_started(visit):
    dashboard = visit("?model=simulated&view=trade&x=fill&y=repair&z=wait")
    expect(dashboard["#status"]).to_contain_text("Simulating these designs takes roughly")
    expect(dashboard["#verdict"]).to_contain_text("by simulation")
    expect(dashboard["#chart .gtitle"]).to_contain_text("Provisional: ")
    dashboard.settle()
    assert "Provisional" in dashboard.traces()[""]["text"][0][0]
    dashboard.button("Start").click()
    expect(dashboard["#details"]).to_contain_text("A simulated cell's wait")
    dashboard.click("Stop")
    hovers = dashboard.traces()[""]["text"]
    assert "Provisional" not in hovers[0][0]
    assert "Provisional" in hovers[-1][-1]


def test_a_long_export_shows_its_progress_and_can_be_cancelled(visit):
    dashboard = visit("?model=simulated&mtbf=4000&interval=8760")
    dashboard.click("Stop")
    dashboard.page.get_by_text("Export", exact=True).click()
    dashboard.button("Workbook as xlsx").click()
    expect(dashboard["#toast"]).to_contain_text("Simulating for the file: ")
    dashboard.page.keyboard.press("Escape")
    expect(dashboard["#toast"]).to_have_text("The export is cancelled.")
    assert dashboard["#progress"].evaluate("bar => bar.value") > 0.1  # the page keeps the work
