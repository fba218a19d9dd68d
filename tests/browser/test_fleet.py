import pytest
from playwright.sync_api import expect

from oos_core import Scenario, read_fleet, solve
from oos_core.inputs.scenario import system_of
from oos_core.studies.placement import place_depot
from tests.samples import FOUR_SATELLITES, four_satellites

OPERATORS = (
    "name;operator;longitude\nAlpha;North;75,2° W\n<b>Bravo</b>;South;10\n=Charlie;North;140\n"
).encode("utf-16")


def fleet_in(dashboard):
    dashboard.settle()
    satellites = Scenario.from_link(dashboard.page.url).fleet.satellites
    return [(each.name, each.longitude_deg, each.modules) for each in satellites]


def test_a_file_sets_n_and_its_link_gives_the_same_numbers(visit):
    dashboard = visit("?depot=10")
    dashboard.upload(FOUR_SATELLITES)
    expect(dashboard["#fleet-message"]).to_contain_text("Read 4 satellites")
    dashboard.shows(8, "89.7 h")
    expect(dashboard["#n"]).to_have_value("20")
    dashboard.type("fleet-max-dv", "100")
    colleague = visit(dashboard.page.url)
    colleague.shows(8, "269.4 h")
    assert colleague.rows("#fleet-table")[1][4:7] == ["0 h", "0 h", "0 m/s"]


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        pytest.param(b"name,longitude\nAlpha,somewhere\n", "somewhere", id="bad row"),
        pytest.param(b"x" * 11_000_000, "10 MB", id="too large"),
        pytest.param(b"", "empty", id="empty"),
    ],
)
def test_a_refused_file_leaves_the_fleet_as_it_was(visit, content, reason):
    dashboard = visit(four_satellites().to_link())
    dashboard.upload(content, "<i>bad.csv")
    expect(dashboard["#fleet-message"]).to_contain_text("<i>bad.csv was not loaded")
    expect(dashboard["#fleet-message"]).to_contain_text(reason)
    dashboard.shows(8, "89.7 h")


def test_pasting(visit):
    dashboard = visit("?view=fleet")
    dashboard.click("Paste")
    dashboard["#pasted"].fill("name\tlongitude\nAlpha\t999")
    dashboard.button("Read the fleet").click()
    expect(dashboard["#paste-problem"]).to_contain_text("999")
    dashboard["#pasted"].fill("name\tlongitude\nAlpha\t284.8")
    dashboard.button("Read the fleet").click()
    expect(dashboard["#paste"]).to_be_hidden()
    assert fleet_in(dashboard) == [("Alpha", -75.2, 5)]


def test_filter_pick_edit_add_and_remove(visit):
    dashboard = visit()
    dashboard.upload(OPERATORS)
    expect(dashboard["#fleet-count"]).to_have_text("3 of 3 shown, 0 picked")
    dashboard["#filter-name"].fill("BRA")
    expect(dashboard["#fleet-count"]).to_have_text("1 of 3 shown, 0 picked")
    dashboard["#filter-name"].fill("")
    dashboard["#filter-operator"].select_option("North")
    dashboard["#pick-all"].check()
    dashboard.button("Keep only picked").click()
    expect(dashboard["#n"]).to_have_value("10")
    assert fleet_in(dashboard) == [("Alpha", -75.2, 5), ("=Charlie", 140, 5)]

    dashboard.type("longitude-0", "nowhere")
    expect(dashboard["#fleet-problem"]).to_contain_text("nowhere")
    dashboard.type("longitude-0", "20W")
    dashboard.type("modules-1", "7")
    expect(dashboard["#n"]).to_have_value("12")
    dashboard["#new-name"].fill("Delta")
    dashboard.type("new-longitude", "33")
    expect(dashboard["#n"]).to_have_value("17")
    dashboard.page.get_by_label("Pick Alpha").check()
    dashboard.button("Remove picked").click()
    expect(dashboard["#n"]).to_have_value("12")
    assert fleet_in(dashboard) == [("=Charlie", 140, 7), ("Delta", 33, 5)]

    saved = dashboard.download("Save as CSV").path()
    assert "'=Charlie" in saved.read_text()
    assert read_fleet(saved) == Scenario.from_link(dashboard.page.url).fleet
    dashboard.click("Back to the even ring")
    dashboard.shows(17, "90.8 h")


def test_picks_filters_and_refused_cells_last_until_the_fleet_is_replaced(visit):
    dashboard = visit()
    dashboard.upload(FOUR_SATELLITES)
    dashboard.page.get_by_label("Pick Delta").check()
    dashboard["#filter-name"].fill("l")
    dashboard.type("longitude-0", "75.2 X")
    dashboard.type("modules-0", "7")
    expect(dashboard["#n"]).to_have_value("23")
    dashboard.click("Curve")
    dashboard.click("Fleet")
    expect(dashboard["#fleet-count"]).to_have_text("3 of 4 shown, 1 picked")
    expect(dashboard["#longitude-0"]).to_have_value("75.2 X")
    expect(dashboard["#fleet-problem"]).to_contain_text("Alpha: ")
    dashboard.click("Back to the even ring")
    expect(dashboard["#fleet-count"]).to_have_text("10 of 10 shown, 0 picked")
    expect(dashboard["#fleet-problem"]).to_be_empty()
    expect(dashboard["#fleet-message"]).to_be_empty()


@pytest.mark.parametrize("keys_before_redraw", ["", "8"])
def test_a_redraw_keeps_the_selection_and_what_is_half_typed(visit, keys_before_redraw):
    dashboard = visit("?view=fleet")
    dashboard["#longitude-0"].fill("-100")
    dashboard.page.keyboard.press("Tab")
    dashboard.page.keyboard.type(keys_before_redraw)
    expect(dashboard["#fleet-table"]).to_contain_text("Back to the even ring")
    dashboard.page.keyboard.type("8".removeprefix(keys_before_redraw) + "\n")
    expect(dashboard["#n"]).to_have_value("53")
    assert fleet_in(dashboard)[0] == ("Satellite 1", -100, 8)
    dashboard.page.go_back()
    expect(dashboard["#modules-0"]).to_have_value("5")


def test_a_double_click_adds_one_satellite(visit):
    dashboard = visit("?view=fleet")
    dashboard["#new-name"].fill("Extra")
    dashboard["#new-longitude"].fill("5E")
    dashboard.button("Add satellite").dblclick()
    expect(dashboard["#new-name"]).to_be_empty()
    dashboard.finish()
    assert len(fleet_in(dashboard)) == 11


def test_an_export_includes_the_cell_just_typed(visit):
    dashboard = visit("?view=fleet")
    dashboard["#longitude-0"].fill("12.5")
    assert read_fleet(dashboard.download("Save as CSV").path()).satellites[0].longitude_deg == 12.5


def test_names_stay_text_in_a_hover(visit):
    dashboard = visit()
    dashboard.upload(OPERATORS)
    expect(dashboard["#fleet-count"]).to_contain_text("3 of 3")
    dashboard.finish()
    dashboard["#chart .scatterlayer .trace:last-child .point"].nth(1).hover(force=True)
    expect(dashboard[".hovertext"]).to_contain_text("<b>Bravo</b>")


def test_the_table_catches_up_when_a_drag_of_the_depot_ends(visit):
    dashboard = visit("?view=fleet")
    dashboard.drag("depot", 20, moves=6)
    dashboard.settle()
    out = system_of(Scenario.from_link(dashboard.page.url)).trips.outbound.hours[0]
    assert dashboard.rows("#fleet-table")[0][4] == f"{out:.1f} h" != "0.0 h"
    expect(dashboard["#fleet-table"]).to_have_css("opacity", "1")


def test_best_position(visit):
    dashboard = visit(four_satellites(depot=-100).to_link())
    dashboard.click("Fleet")
    dashboard.finish()
    dashboard["#fleet-max-dv"].fill("100")  # the scan on screen is now out of date
    dashboard.button("Best position").click()
    dashboard.type("seed", "2")  # a change while it is sought does not cancel it
    expect(dashboard["#fleet-depot"]).not_to_have_value("-100")
    scenario = Scenario.from_link(dashboard.page.url)
    assert scenario.depot == place_depot(four_satellites(max_dv=100), 8).best[0]
    best = solve(scenario).design
    dashboard.shows(8, best.wait_hours)
    for depot in (-100, -30, 10, 75.5, 170):
        assert best.wait_hours <= solve(four_satellites(depot=depot, max_dv=100)).design.wait_hours


def test_the_template_reads_back(visit):
    assert read_fleet(visit("?view=fleet").download("Template").path()).satellites
