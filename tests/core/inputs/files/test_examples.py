"""Small invented files, each with its satellites or a word that its refusal must hold."""

import json

import pytest

from oos_core.errors import Refusal
from oos_core.inputs.files import read_content
from tests.samples import ROOT

FOLDER = ROOT / "tests/data/fleet_files"
EXPECTED = json.loads((FOLDER / "expected.json").read_text("utf-8"))
# Where either a reading or a refusal is right, these are refused.
REFUSED = {"drift_direction.csv", "second_wider_table.csv", "tle_69_wrong_column.tle"}


@pytest.mark.parametrize("name", EXPECTED)
def test_example(name):
    expected, content = EXPECTED[name], (FOLDER / name).read_bytes()
    if name in REFUSED or "satellites" not in expected:
        with pytest.raises(Refusal) as refusal:
            read_content(content)
        assert expected["refusal_naming"] in str(refusal.value)
        return
    fleet = read_content(content)
    for each, (called, east, modules) in zip(fleet.satellites, expected["satellites"], strict=True):
        assert (each.name, each.modules) == (called or each.name, modules)
        assert each.longitude_deg == pytest.approx(east, abs=0.05)
        assert list(each.cautions) == expected.get("cautions", {}).get(each.name, [])
    assert read_content(content, [column.role for column in fleet.columns]) == fleet
