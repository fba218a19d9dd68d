import base64
import json
import math
import zlib
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from oos_core import Refusal, Scenario, read_fleet
from oos_core.cli import main
from oos_core.inputs import fleet_edits
from oos_core.inputs.building import system_of
from oos_core.inputs.files import read_content, write_fleet
from oos_core.system.fleet import Fleet, Satellite
from tests.core.inputs.files import samples

RELEASED_CSV = b"name,longitude_deg,modules,operator,cautions\r\nOld,10.0,5,,inclined\r\n"


def planes(fleet):
    return [(each.inclination_deg, each.node_deg) for each in fleet.satellites]


def read(text):
    return read_fleet(text.encode())


def packed(text):
    return "#fleet=" + base64.urlsafe_b64encode(zlib.compress(text.encode(), 9)).decode().rstrip(
        "="
    )


@pytest.mark.parametrize(
    "write",
    [
        samples.as_tle,
        samples.as_json,
        samples.as_xml,
        samples.as_kvn,
        lambda records: samples.as_csv(samples.as_rows(records)),
        lambda records: samples.as_xlsx(samples.as_rows(records)),
    ],
)
def test_element_sets_keep_the_plane_of_their_latest_epoch(write):
    earlier = samples.EPOCH.replace(month=1)
    records = [
        samples.record("A", 1, 10, INCLINATION=7.1234, RA_OF_ASC_NODE=63.456),
        samples.record("A", 1, 10, earlier, INCLINATION=7.0),
        samples.record("B", 2, 50, earlier),
    ]
    assert planes(read_fleet(write(records))) == [(7.1234, 63.46), (0.05, 80)]


@pytest.mark.parametrize(
    ("titles", "cells", "plane"),
    [
        ("inclination;node", "2,5;80", (2.5, 80)),
        ("Incl. (deg);RAAN (°)", "2.5°;-10 deg", (2.5, 350)),
        ("INCLINATION;RA_OF_ASC_NODE", "~2.5[1];80", (2.5, 80)),
        ("Orbital inclination;Right ascension of the ascending node", "0;0", (0, 0)),
        ("inclination (rad);raan_rad", "0.1;1", (math.degrees(0.1), math.degrees(1))),
        ("inclination (rad);node", "2°;", (2, None)),
        ("inclination;node", "3;TBD", (3, None)),
        ("inclination;node", "3;Hub 7", (3, None)),
        ("inclination;Longitude of ascending node", "3;80", (3, None)),  # from Greenwich, perhaps
        ("Inclination (at launch);inclination", "27;3", (3, None)),
        ("Inclination (at launch);incl", "27;3", (3, None)),
        ("Mean inclination;raanRad", "3;1", (3, math.degrees(1))),
        ("Inclination (deg/yr);node", "0.8;7", (None, None)),
    ],
)
def test_columns_of_a_table(titles, cells, plane):
    [found] = planes(read(f"name;longitude;{titles}\nA;10;{cells}"))
    assert found == pytest.approx(plane)


@pytest.mark.parametrize(
    ("title", "cell"),
    [("inclination", each) for each in ("", "n/a", "-3", "181", "<0.1", "high", "1e999")]
    + [(f"inclination ({unit})", "30") for unit in ("arcmin", "mrad", "'", "″", "0.01°", "°×100")],
)
def test_an_inclination_that_is_not_used_is_said(title, cell):
    fleet = read(f"name,longitude,{title}\nA,10,{cell}")
    assert planes(fleet) == [(None, None)]
    assert "With no inclination, no plane change is counted for: “A”." in fleet.warnings


def test_a_row_of_units_counts_as_part_of_the_titles():
    fleet = read("name,longitude,inclination,raan\n,deg,rad,deg\nA,10,0.1,80")
    assert planes(fleet) == [(pytest.approx(math.degrees(0.1)), 80)]


def test_a_column_of_names_called_node_stays_the_names():
    [satellite] = read("Node,longitude,inclination\n7,10,2").satellites
    assert (satellite.name, satellite.node_deg) == ("7", None)


@pytest.mark.parametrize(
    "content",
    [
        b'[{"name": "A", "longitude": 10, "inclination": [2, 3], "node": [1]}]',
        samples.as_xlsx([["name", "longitude", "inclination", "node"], ["A", 10, "=1+1", "=2+2"]]),
    ],
    ids=["lists", "formulas never calculated"],
)
def test_a_plane_that_cannot_be_read_does_not_lose_the_fleet(content):
    fleet = read_fleet(content)
    assert planes(fleet) == [(None, None)]
    assert sum("was not used: “A”" in line for line in fleet.warnings) == 2


def test_the_user_can_name_the_columns():
    fleet = read_content(b"a,b,c,d\nA,10,80,3", ["name", "longitude", "node", "inclination"])
    assert planes(fleet) == [(3, 80)]


def test_a_released_file_or_link_has_no_planes_and_says_so():
    link = packed('[["Old"],[10.0],[5],[""],[["inclined"]]]')
    for fleet in (read_fleet(RELEASED_CSV), Scenario.from_link(link).fleet):
        assert system_of(Scenario(fleet=fleet)).trips.mean_plane_changes_m_s == 0
        [warning] = fleet.warnings
        assert "their plane changes are left out: 1 satellite (Old)" in warning
        assert write_fleet(fleet).encode() == RELEASED_CSV
        assert Scenario(fleet=Fleet(fleet.satellites)).to_link().endswith(link)


def test_each_satellite_gets_the_warning_that_is_true_of_it():
    fleet = read_fleet(RELEASED_CSV)
    fleet = fleet_edits.add(fleet_edits.add(fleet, "New", "5", "", "2"), "Far", "6", "", "55")
    assert [line.split(", ", 1)[1] for line in fleet.warnings] == [
        "and their plane changes are counted: 2 satellites (New, Far).",
        "which takes over 3,000 m/s a trip and weighs on every mean, so check that they belong "
        "in the fleet: 1 satellite (Far).",
        "but the fleet does not say by how much, so their plane changes are left out: "
        "1 satellite (Old).",
    ]


def test_edits():
    fleet = fleet_edits.change(read_fleet(RELEASED_CSV), 0, "node", "-90°")
    assert fleet.satellites == (Satellite("Old", 10, 5, "", ("inclined",), None, 270),)
    fleet = fleet_edits.change(fleet, 0, "inclination", "0,5")
    assert fleet.satellites == (Satellite("Old", 10, 5, "", (), 0.5, 270),)
    assert planes(fleet_edits.change(fleet, 0, "inclination", " ")) == [(None, 270)]
    for field, text in (("inclination", "-1"), ("inclination", "nan"), ("node", "400")):
        with pytest.raises(Refusal, match="must be from"):
            fleet_edits.change(fleet, 0, field, text)


@settings(derandomize=True, deadline=None, database=None, max_examples=60)
@given(
    st.lists(st.tuples(st.none() | st.floats(0, 180), st.none() | st.floats(0, 360)), min_size=1)
)
def test_planes_survive_a_link_and_a_file(rows):
    fleet = Fleet(tuple(Satellite("S", 1.5).in_plane(*row) for row in rows))
    assert Scenario.from_link(Scenario(fleet=fleet).to_link()).fleet == fleet
    assert read(write_fleet(fleet)) == fleet


@pytest.mark.parametrize(
    "lists", ["[1]", "[1],[]", "[-1],[0]", "[NaN],[0]", "[1],[1e999]", '["1"],[0]', "[1],[0],[0]"]
)
def test_a_link_with_bad_planes_is_refused(lists):
    with pytest.raises(Refusal):
        Scenario.from_link(packed(f'[["A"],[10],[5],[""],[[]],{lists}]'))


def test_the_fleet_command(tmp_path, capsys):
    (path := tmp_path / "fleet.csv").write_text("name,longitude,inclination\nA,284.8,2.5")
    main(["fleet", str(path)])
    assert "A 75.2°W 5 2.5° –" in " ".join(capsys.readouterr().out.split())
    main(["fleet", str(path), "--json"])
    [satellite] = json.loads(capsys.readouterr().out)["satellites"]
    assert (satellite["inclination_deg"], satellite["node_deg"]) == (2.5, None)


_PIECES = st.sampled_from(
    [*"0159.,-+−e°′'~<[]*% \t٣²=", "deg", "rad", "nan", "inf", "180", "360", "1e999", "9" * 400]
)
_CELLS = st.lists(_PIECES, max_size=5).map("".join) | st.text(max_size=5)


@settings(derandomize=True, deadline=None, database=None, max_examples=150)
@given(_CELLS, _CELLS, st.sampled_from(["", " (rad)", " (°)", " (arcmin)"]))
def test_any_cell_gives_a_plane_or_a_warning_and_keeps_the_satellite(inclination, node, unit):
    record = {"name": "A", "longitude": 10, f"inclination{unit}": inclination, "raan": node}
    fleet = read(json.dumps([record]))
    [satellite] = fleet.satellites
    assert (satellite.name, satellite.longitude_deg) == ("A", 10)
    said = any("no plane change is counted" in line for line in fleet.warnings)
    assert said == (satellite.inclination_deg is None)
    assert read(write_fleet(fleet)) == fleet
    for field, text in (("inclination", inclination), ("node", node)):
        with suppress(Refusal):
            fleet_edits.change(fleet, 0, field, text)


_VALUES = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.just("1"), st.lists, max_leaves=3
)
_PACKED_ANGLES = st.lists(st.floats(-1, 361) | st.none(), min_size=1, max_size=1) | _VALUES


@settings(derandomize=True, deadline=None, database=None, max_examples=150)
@given(_PACKED_ANGLES, _PACKED_ANGLES)
def test_any_packed_planes_are_refused_or_read_as_written(inclinations, nodes):
    link = packed(json.dumps([["A"], [10], [5], [""], [[]], inclinations, nodes]))
    with suppress(Refusal):
        scenario = Scenario.from_link(link)
        assert planes(scenario.fleet) == [(*inclinations, *nodes)]
        assert 0 <= system_of(scenario).trips.mean_plane_changes_m_s < 4 * 3_075
