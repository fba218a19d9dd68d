"""TLE and OMM, against longitudes worked out without sgp4."""

from datetime import timedelta

import pytest

from oos_core.errors import Refusal
from oos_core.inputs.files import elements, read_fleet
from tests.core.inputs.files.samples import (
    ASSUMED,
    EPOCH,
    as_csv,
    as_json,
    as_kvn,
    as_rows,
    as_tle,
    as_xlsx,
    as_xml,
    places,
    record,
)

LONGITUDES = [-137.0, 0.5, 179.9]
RECORDS = [
    record(f"SAT {i}", 40_000 + i, east, EPOCH + timedelta(days=100.3 * i))
    for i, east in enumerate(LONGITUDES)
]
# Space-Track quotes every value, and adds fields, the TLE's own lines among them.
SPACE_TRACK = [
    {key: str(value) for key, value in each.items()}
    | {"REF_FRAME": "TEME", "DECAY_DATE": None, "TLE_LINE1": as_tle([each]).decode()[25:94]}
    for each in RECORDS
]
TLE = as_tle(RECORDS)
# The Sun and the Moon move a satellite this far from its mean longitude.
TOLERANCE_DEG = 0.05


def omm(**changes):
    return as_json([RECORDS[0] | changes])


@pytest.mark.parametrize(
    ("content", "source"),
    [
        (TLE, "TLE"),
        (as_tle(RECORDS, "0 {}\n"), "TLE"),
        (b"GEO longitude\n\n" + TLE.replace(b"\n", b" \r\n\r\n"), "TLE"),
        (TLE.decode().replace(" ", "\xa0").encode("utf-16"), "TLE"),
        (as_json(RECORDS), "OMM JSON"),
        (as_json(RECORDS).lower(), "OMM JSON"),
        (as_json(SPACE_TRACK), "OMM JSON"),
        (as_csv(as_rows(RECORDS)), "OMM CSV"),
        (as_csv(as_rows(SPACE_TRACK), quoting=1), "OMM CSV"),
        (as_csv(as_rows(RECORDS), delimiter=";").replace(b".", b","), "OMM CSV"),
        (as_xlsx(as_rows(RECORDS)), "OMM xlsx"),
        (as_xml(RECORDS), "OMM XML"),
        (as_json({"count": 3, "data": RECORDS}), "OMM JSON"),
        (b"\n".join(map(as_json, RECORDS)), "OMM JSON"),
        (as_json(RECORDS[:1]) + as_json(RECORDS[1:]), "OMM JSON"),
        (as_kvn(RECORDS), "OMM KVN"),
        (as_kvn(RECORDS).replace(b"CCSDS_OMM_VERS = 2.0", b""), "OMM KVN"),
        (
            as_kvn(RECORDS)
            .replace(b"EPOCH", b"COMMENT EPOCH = later, longitude 5\nCOMMENT\n\n  EPOCH")
            .replace(b"1.0027", b"1.0027 [rev/day]")
            .replace(b"80.0", b"80.0[deg]"),
            "OMM KVN",
        ),
        (as_xml(RECORDS).replace(b"<INCLINATION>", b'<INCLINATION units="deg">'), "OMM XML"),
        (as_xml(RECORDS).replace(b"<ndm>", b'<ndm xmlns="urn:ccsds:schema:ndmxml">'), "OMM XML"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_longitude_is_taken_at_its_own_epoch(content, source):
    fleet = read_fleet(content)
    assert fleet.source == source
    assert [each.name.upper() for each in fleet.satellites] == ["SAT 0", "SAT 1", "SAT 2"]
    assert fleet.longitudes_deg == pytest.approx(LONGITUDES, abs=TOLERANCE_DEG)
    assert fleet.longitudes_deg == pytest.approx(read_fleet(TLE).longitudes_deg, abs=1.1e-4)
    assert all(east == round(east, 4) for east in fleet.longitudes_deg.tolist())
    assert (fleet.modules, fleet.warnings) == (15, (ASSUMED,))


@pytest.mark.parametrize("title", [b"", b"Our fleet\n"])
def test_sets_without_names_are_called_by_number(title):
    records = [record("", number, 10) for number in (5, 40_000, "A0001")]
    fleet = read_fleet(title + as_tle(records, ""))
    assert [each.name for each in fleet.satellites] == ["NORAD 5", "NORAD 40000", "NORAD A0001"]


@pytest.mark.parametrize(
    "epoch",
    ["2025-03-01T06:00:00Z", "2025-03-01 06:00:00", "2025-060T06:00:00", "2025-03-01T08:00:00+02"],
)
def test_spellings_of_an_epoch(epoch):
    assert read_fleet(omm(EPOCH=epoch, NORAD_CAT_ID=799_500_001)) == read_fleet(omm())


@pytest.mark.parametrize("write", [as_tle, as_json])
def test_the_latest_set_of_an_object_is_used(write):
    days = [(1, 11), (3, 13), (2, 12)]
    fleet = read_fleet(write([record("A", 7, east, EPOCH + timedelta(d)) for d, east in days]))
    assert fleet.longitudes_deg == pytest.approx([13], abs=TOLERANCE_DEG)
    assert len(fleet.skipped) == 2


def test_objects_that_share_the_stand_in_number_are_kept():
    assert len(read_fleet(as_tle([record(name, 99_999, 10) for name in "AB"])).satellites) == 2


@pytest.mark.parametrize("write", [as_tle, as_json])
def test_cautions_and_other_orbits(write):
    changes = {
        "Kept": {"INCLINATION": 1.0},
        "Tilted": {"INCLINATION": 1.1},
        "Slow": {"MEAN_MOTION": 1.0023},  # 0.16° a day behind the Earth
        "Low": {"MEAN_MOTION": 15.5},
        "Tundra": {"ECCENTRICITY": 0.3},
        "Backwards": {"INCLINATION": 179.0},
    }
    records = [record(name, i, 10, **each) for i, (name, each) in enumerate(changes.items(), 1)]
    fleet = read_fleet(write(records))
    assert {each.name: each.cautions for each in fleet.satellites} == {
        "Kept": (),
        "Tilted": ("inclined",),
        "Slow": ("drifting",),
    }
    assert [line.partition(" (")[2] for line in fleet.skipped] == [
        f"“{name}”): not geosynchronous." for name in ("Low", "Tundra", "Backwards")
    ]


def lines(*numbers):
    return b"\n".join(TLE.splitlines()[number - 1] for number in numbers)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TLE.replace(b"80.0000", b"81.0000"), "Line 3: The checksum"),
        (TLE[:-20], "Line 9: .* 69 fixed columns"),
        (TLE.replace(b"  ", b" "), "Line 2: .* 69 fixed columns"),
        (TLE.replace(b"2 40000 ", b"2 40000U"), "Line 3: .*: column 8 cannot hold “U”"),
        (TLE.replace(b"80.0000", b"8O.0000"), "Line 3: .*: column 20 cannot hold “O”"),
        (TLE.replace(b"1.0027", b"1,0027"), "Line 3: .*: column 55 cannot hold “,”"),
        (TLE.replace(b"A   25", b"A  25"), "Line 2: .* 68 characters, and column 18 cannot"),
        (b"CCSDS_OPM_VERS = 2.0\nX = 42164.2 [km]", "CCSDS OPM"),
        (b"CCSDS_OEM_VERS = 2.0\nMETA_START\nMETA_STOP\n2025-03-01T06:00:00 1 2 3", "CCSDS OEM"),
        (b"OBJECT_NAME = A\nX = 1\nX_DOT = 2", "CCSDS OPM"),
        (b'{"OBJECT_NAME": "A", "X": 1, "X_DOT": 2}', "CCSDS OPM"),
        (b"<ndm><oem><body><segment/></body></oem></ndm>", "CCSDS OEM"),
        (b'<n:opm xmlns:n="urn:ccsds"><n:segment/></n:opm>', "CCSDS OPM"),
        (b"<Workbook><Worksheet/></Workbook>", "Excel 2003"),
        (as_kvn(RECORDS).replace(b"80.0", b"1.4 [rad]"), r"Line 1: RA_OF.* “1.4 \[rad\]”"),
        (as_kvn(RECORDS).replace(b"EPOCH =", b"EPOCH"), "Line 3 must be KEYWORD = value"),
        (as_kvn(RECORDS)[:-50], "Line 2[0-9]"),
        (omm(REF_FRAME="EME2000", MEAN_ELEMENT_THEORY="DSST"), "TEME.* “DSST”, not SGP4"),
        (omm(modules=2.5), "Record 1: Modules must be"),
        (omm(modules=2, module_count=3), "Several fields could hold the modules"),
        (lines(1, 2), "Line 2: The file ends before line 2"),
        (lines(1, 3), "Line 2: Line 1 of an element set must come here"),
        (lines(1, 2, 4, 5, 6), "Line 3: Line 2 of an element set must come here"),
        (lines(1, 2, 6), "Line 3: This line is for object 40001"),
        (omm(MEAN_MOTION=15.5), "none is geosynchronous"),
        (omm(MEAN_MOTION=0), "none is geosynchronous"),
        (omm(MEAN_ANOMALY=float("nan")), "Record 1: MEAN_ANOMALY must be .* “NaN”"),
        (omm(INCLINATION=None), "Record 1: An OMM record needs INCLINATION"),
        (omm(EPOCH="00:00.0"), "Record 1: EPOCH .* “00:00.0”"),
        (omm(EPOCH="2025-03-01 06:00"), "EPOCH must be a time to the second"),
        (omm(EPOCH="01/03/2025 06:00:00"), "EPOCH must be"),
        (omm(REF_FRAME="GCRF"), "REF_FRAME must be TEME"),
        (as_json(RECORDS)[:-9], "JSON is damaged or cut short"),
        (b"[" * 100_000, "nested too deeply"),
        (b"[" + b"{}," * 200_001, "at most 200,000 records"),
        (b"[]", "no satellites"),
        (as_csv(as_rows(RECORDS))[:-12], "Row 4 .* cut short"),
        (as_xml(RECORDS)[:-30], "XML is damaged or cut short at line 5"),
        (b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "entities"),
        (b"<a><b/></a>", "no OMM records"),
        (b"<a>" * 1_000_001, "at most 1,000,000 tags"),
        (b'<a xmlns="%b"/>' % (b"n" * 400), "namespace"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_the_cause_and_the_place(content, message):
    with pytest.raises(Refusal, match=message):
        read_fleet(content)


def test_a_file_that_ends_in_a_name_may_be_cut_short():
    (line,) = read_fleet(lines(1, 2, 3, 4)).skipped
    assert line == "Line 4 (“SAT 1”): no element lines follow it, so the file may be cut short."


def test_lines_without_checksums_are_read_with_a_note():
    fleet = read_fleet(b"\n".join(line[:68] for line in TLE.splitlines()))
    assert fleet == read_fleet(TLE)
    assert "no checksum" in fleet.notes[0]


def test_the_number_of_sets_is_limited(monkeypatch):
    monkeypatch.setattr(elements, "MAX_ELEMENT_SETS", 2)
    with pytest.raises(Refusal, match="at most 2 element sets"):
        read_fleet(TLE)


@pytest.mark.parametrize("write", [as_tle, as_json, as_kvn, as_xml])
@pytest.mark.parametrize("days_apart", [0, 0.3])
@pytest.mark.parametrize(
    ("names", "number"),
    [
        *(("ABC", number) for number in (0, 1, 12_345, 70_000, 99_998)),
        *((["UNKNOWN"] * 3, number) for number in (0, 81_000, 99_999)),
        (["TBA - TO BE ASSIGNED"] * 3, 99_998),
        (["Twin"] * 3, 99_999),
    ],
)
def test_a_shared_name_or_number_does_not_merge_satellites(write, days_apart, names, number):
    records = [
        record(name, number, LONGITUDES[i], EPOCH + timedelta(i * days_apart))
        for i, name in enumerate(names)
    ]
    assert places(write(records)) == pytest.approx(LONGITUDES, abs=TOLERANCE_DEG)


def test_one_name_and_number_in_two_places_at_once_is_two_satellites():
    fleet = read_fleet(as_tle([record("A", 7, 10), record("A", 7, 20), record("A", 7, 10)]))
    assert fleet.longitudes_deg == pytest.approx([10, 20], abs=TOLERANCE_DEG)
    assert fleet.notes[0] == "Different objects share a catalog number, and each was kept: “7”."


def test_designators_tell_neighbours_apart():
    assert len(places(as_json([record("A", "", 10, OBJECT_ID=f"2030-1{c}") for c in "ABA"]))) == 2


@pytest.mark.parametrize("number", [40_000, 90_000])
def test_an_object_that_gets_its_name_is_still_one(number):
    records = [record("OBJECT A", number, 10), record("Heron", number, 12, EPOCH + timedelta(9))]
    assert [each.name for each in read_fleet(as_tle(records)).satellites] == ["Heron"]


@pytest.mark.parametrize("write", [as_json, as_kvn, as_xml, lambda each: as_xlsx(as_rows(each))])
@pytest.mark.parametrize("key", ["modules", "MODULE_COUNT", "USER_DEFINED_MODULES"])
def test_module_counts_in_omm(write, key):
    fleet = read_fleet(
        write([each | {key: n} for each, n in zip(RECORDS, (8, "", 3), strict=True)])
    )
    assert [each.modules for each in fleet.satellites] == [8, 5, 3]
    assert fleet.notes == ("An empty module count was read as 5: “SAT 1”.",)
    assert (fleet.modules_assumed, fleet.columns) == (False, ())


@pytest.mark.parametrize(
    ("content", "theory"),
    [
        (omm(MEAN_ELEMENT_THEORY="SGP4-XP"), "SGP4-XP"),
        (omm(MEAN_ELEMENT_THEORY="SGP4", EPHEMERIS_TYPE=4), "SGP4-XP"),
        (omm(MEAN_ELEMENT_THEORY="DSST", MEAN_MOTION=None, SEMI_MAJOR_AXIS=42_164.2), "DSST"),
        (lines(1, 2)[:-1].replace(b"-0 0 ", b"-0 4 ") + b"\n" + lines(3), "SGP4-XP"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_elements_of_another_theory_are_read_with_a_note(content, theory):
    fleet = read_fleet(content)
    assert fleet.longitudes_deg == pytest.approx(LONGITUDES[:1], abs=TOLERANCE_DEG)
    assert fleet.notes[-2] == (
        f"Elements made for “{theory}” were read as SGP4's, so these longitudes are approximate: "
        "“SAT 0”."
    )


@pytest.mark.parametrize("write", [as_tle, as_json])
def test_epochs_years_apart(write):
    fleet = read_fleet(write([RECORDS[0], record("Old", 7, 10, EPOCH - timedelta(2_000))]))
    assert fleet.notes[0] == (
        "The epochs are up to 5.5 years apart, so the satellites may never have held these "
        "longitudes together. The oldest and the newest: “Old”, “SAT 0”."
    )
