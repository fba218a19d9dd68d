"""The main path through the page, in Firefox."""

import pytest

from oos_core import Scenario, read_fleet, solve
from tests.firefox import ENTER, firefox_tab
from tests.fixtures import cannot_run
from tests.run import find_firefox
from tests.samples import FOUR_SATELLITES
from tests.servers import wait_until


@pytest.fixture
def tab(tmp_path):
    if not (firefox := find_firefox()):
        cannot_run("Firefox (install it, or set OOS_FIREFOX)")
    with firefox_tab(firefox, tmp_path / "profile") as opened:
        yield opened


def shows(tab, spares, wait_hours):
    expected = (str(spares), f"{wait_hours:.1f} h")
    wait_until(lambda: (tab.text("answer-spares"), tab.text("answer-wait")) == expected)


def test_typing_and_a_fleet_file_give_a_link_that_reopens(tab, server, tmp_path):
    tab.open(server.url)
    shows(tab, 17, 90.8)

    tab.type("mtbf", "10000" + ENTER)
    shows(tab, 31, 105.2)

    file = tmp_path / "fleet.csv"
    file.write_bytes(FOUR_SATELLITES)
    tab.upload("fleet-file", file)
    scenario = Scenario(mtbf=10_000, fleet=read_fleet(file))
    design = solve(scenario).design
    shows(tab, design.capacity, design.wait_hours)

    wait_until(lambda: "fleet=" in tab.evaluate("location.hash")["value"])
    address = tab.evaluate("location.href")["value"]
    assert Scenario.from_link(address).fleet.satellites == scenario.fleet.satellites
    tab.open("about:blank")
    tab.open(address)
    shows(tab, design.capacity, design.wait_hours)
