from playwright.sync_api import expect

from oos_core import Scenario, simulate

SIMULATED = "Simulated ± 95%"


def test_simulated_points_fill_in_and_the_link_gives_the_same_numbers(visit):
    dashboard = visit("?seed=3")
    dashboard.click("Check by simulation")
    dashboard.finish()
    expected = simulate(Scenario(seed=3))
    points = dashboard.traces()[SIMULATED]
    assert sorted(points["x"]) == [12, 13, 15, 17, 23, 25, 31]
    assert points["y"][points["x"].index(17)] == expected.wait_hours
    row = dashboard.rows("#knee-points")[-1]
    assert row[4] == f"{expected.wait_hours:.1f} h"
    assert row[8] == f"{90.812984 / expected.wait_hours - 1:+.1%}".replace("-", "−")
    expect(dashboard["#simulated-design"]).to_contain_text(f"{expected.wait_p95_hours:,.1f} h")
    assert dashboard.traces("#below-0")["Median"]["x"] == [expected.wait_median_hours]
    assert min(dashboard.traces("#below-1")["Stock"]["y"]) < 0

    colleague = visit(dashboard.page.url)
    colleague.finish()
    assert colleague.rows("#knee-points") == dashboard.rows("#knee-points")


def test_a_changed_input_leaves_no_stale_points_and_work_can_be_stopped(visit):
    dashboard = visit("?sim=1")
    dashboard.finish()
    held = dashboard.hold_jobs()
    dashboard.type("mtbf", "4000")
    dashboard.page.wait_for_timeout(500)
    dashboard.type("mtbf", "10000")  # answered, though a simulation is still out
    dashboard.shows(31, "105.2 h")
    dashboard.click("Stop")
    held[0].continue_()
    dashboard.page.wait_for_timeout(1_500)
    assert len(held) == 1
    assert SIMULATED not in dashboard.traces()
    expect(dashboard["#below .chart"]).to_have_count(0)

    dashboard.page.unroute_all()
    dashboard.click("Resume")
    dashboard.finish()
    assert sorted(dashboard.traces()[SIMULATED]["x"]) == [22, 24, 27, 31, 42, 47, 57]


def test_a_design_that_cannot_be_simulated_says_why(visit):
    dashboard = visit("?sim=1&capacity=0&resupply=shelf")
    expect(dashboard["#status .problem"]).to_contain_text("shelf")
