import io

import openpyxl
from playwright.sync_api import expect

from oos_core import Scenario
from oos_core.inputs.presets import ELECTRIC, WHOLE_CASE
from tests.samples import four_satellites


def choose(dashboard, preset):
    dashboard.page.get_by_text("Presets").click()
    dashboard.page.get_by_role("button", name=preset.title).click()
    dashboard.settle()
    return Scenario.from_link(dashboard.page.url)


def test_the_whole_case_and_then_another_servicer(visit):
    dashboard = visit("?carry=3&thrust=1&dry_mass=100&capacity=4")
    assert choose(dashboard, WHOLE_CASE) == WHOLE_CASE.scenario()
    assert choose(dashboard, ELECTRIC) == Scenario(**{**WHOLE_CASE.inputs, **ELECTRIC.inputs})
    dashboard.page.get_by_role("group", name="View").get_by_text("Servicers").click()
    expect(dashboard["#servicers-needed"]).to_contain_text("Propellant a year")


def test_an_inclination_is_typed_counted_and_exported(visit):
    dashboard = visit(four_satellites().to_link().replace("?", "?view=fleet&"))
    dashboard.edit(1, "inclination", "1")  # the satellite in the depot's slot
    expect(dashboard.cell(1, "delta_v")).to_have_text("107 m/s")
    expect(dashboard.cell(1, "planes")).to_have_text("107 m/s")
    expect(dashboard["#plane-changes"]).to_contain_text("take 10.7 m/s")
    dashboard.edit(1, "node", "north")
    expect(dashboard["#fleet-problem"]).to_contain_text("The node must be")
    book = openpyxl.load_workbook(
        io.BytesIO(dashboard.download("Workbook as xlsx").path().read_bytes())
    )
    bravo = dict(zip(*list(book["Satellites"].values)[0:3:2], strict=True))
    assert (bravo["Inclination (°)"], round(bravo["Of that, plane changes (m/s)"])) == (1, 107)


def test_longitudes_are_written_one_way_and_sort_as_numbers(visit):
    dashboard = visit(four_satellites(depot=284.8).to_link().replace("?", "?view=fleet&"))
    expect(dashboard["#fleet-depot"]).to_have_value("75.2°W")
    dashboard.type("fleet-depot", "20°W")
    assert Scenario.from_link(dashboard.page.url).depot == -20
    assert dashboard.traces()["Depot"]["r"] == dashboard.traces()["Satellites"]["r"][:1]
    dashboard[".grid .ag-header-cell[col-id=longitude] .ag-header-cell-text"].click()
    dashboard.page.wait_for_timeout(100)
    for row, text in enumerate(("30°W", "10.05°E", "75.5°E", "170°E")):
        expect(dashboard.cell(row, "longitude")).to_have_text(text)
