"""Which side of Greenwich a longitude is on: by its title, a column of sides, or a caption."""

import random
import re

import pytest

from oos_core.inputs.files import ColumnRefusal, read_content
from tests.core.inputs.files.samples import as_csv, places

EAST_TITLES = """
Longitude (east +, west -) | Longitude (west -, east +) | Longitude (+ east, - west)
Longitude (- west / + east) | Longitude (east + west -) | Longitude [E+, W−]
Longitude (East (+) / West (-)) | Longitude (positive east, negative west) | Longitude (W<0)
Longitude (negative = west) | Longitude (west is negative) | Longitude E/W (+/-)
Longitude (°E, -ve = W) | Longitude (east-positive) | Longitude (minus for W) | Longitude (-W)
Longitude (deg w.r.t. Greenwich) | Longitude (w/ offset) | Longitude (WGS84) | Longitude (est.)
Longitude (°E, e.g. -75.2) | Longitude (-180 to 180 E) | Longitude (180W to 180E) | Longitude (°EL)
Longitude (0-360) | Longitude (E or W) | Longitude (W/E) | Longitude (E-W) | Longitude (E/O)
Longitude (Est +, Ouest -) | Longitud (oeste negativo) | Länge (Ost positiv, West negativ)
Östliche Länge | Longitude (signed) | Longitude (new) | Longitude (nominal) | Longitude (+/-)
Longitude West (negative) | Longitude (E = + / W = -) | Longitude (east: +; west: -)
Longitude E/W (west negative) | Longitude (– = West) | Longitude (°E) [1] | Longitude (see note)
Longitude (use - for West)
"""
WEST_TITLES = """
Longitude (°WL) | Longitude (W.L.) | Orbital location (° W.L.) | Longitude W | Longitude - West
Longitude-West | lonW | LON_W | longitude_degW | Longitude (degrees west of Greenwich)
Longitude (0-360 W) | Westward longitude | Longitude (increasing westwards) | Longitude (ºW)
Longitud Oeste | Longitudine Ovest | Westliche Länge | Länge (westl.) | Longitude (з.д.)
Longitude (西经) | Longitude (°W)* | Longitude (deg W w.r.t. Greenwich) | Slot [deg W]
W. Long. | Longitude (W/deg) | Longitude W/° | Longitude (västlig) | Longitude (ocidental)
"""
SIGNED_WEST_TITLES = """
Longitude (west +, east -) | Longitude (east -, west +) | Longitude (+ west, - east)
Longitude (west + east -) | Longitude (W+ E-) | Longitude (west positive) | Longitude (+W)
Longitude (positive westward) | Longitude (east negative) | Longitude (West-positive)
Longitude (W>0) | Longitude (Ouest positif) | Longitude (East (-) / West (+))
Longitude West (negative east) | Longitude (+ve = W) | Longitude (east = minus)
"""
DOUBTFUL_TITLES = """
Longitude (West Africa) | Longitude (not west) | Longitude (°W unless marked E) | Longitude (°O)
Longitude (sign reversed) | Longitude (east +, west +) | Longitude (°E, west positive)
Longitude (east to west) | Longitude W/E (+/-) | Longitude (+180 W to -180 E) | Longitud O
Longitude (westbound) | Longitude (poniente) | Longitude (서경) | Longitude (×-1) | Longitude -W
Longitude (zachód) | Longitude (negative) | Longitude (J. W. Smith) | Longitude (°W, east positive)
Longitude (°V) | Longitude (°Z) | Longitude (LW) | Longitude (vestur)
"""


def titles(text):
    return re.split(r" \| |\n", text.strip())


@pytest.mark.parametrize(
    ("title", "east"),
    [(title, 75.2) for title in titles(EAST_TITLES)]
    + [(title, -75.2) for title in titles(WEST_TITLES) + titles(SIGNED_WEST_TITLES)],
)
def test_titles_with_one_meaning(title, east):
    assert places(as_csv([["name", title], ["A", 75.2], ["B", "10E"]])) == [east, 10]


@pytest.mark.parametrize("title", titles(SIGNED_WEST_TITLES))
def test_a_title_that_gives_the_signs_makes_negative_east(title):
    assert places(as_csv([["name", title], ["A", -19.2]])) == [19.2]


@pytest.mark.parametrize("title", titles(DOUBTFUL_TITLES))
def test_a_doubtful_title_is_refused_until_the_user_or_the_cells_settle_it(title):
    content = as_csv([["name", title], ["A", 75.2], ["B", -19.2]])
    with pytest.raises(ColumnRefusal, match=re.escape(f"“{title}” leaves in doubt")):
        places(content)
    assert places(content, ["name", "longitude_east"]) == [75.2, -19.2]
    assert places(content, ["name", "longitude_west"]) == [-75.2, 19.2]
    assert places(as_csv([["name", title], ["A", "75.2W"]])) == [-75.2]


@pytest.mark.parametrize(
    "text",
    [
        "All longitudes in degrees west\nname,longitude\nA,75.2",
        "# west positive\nname,longitude\nA,75.2\nB,-10",
        "name,longitude\nA,75.2\nNote: longitudes are °W",
        "name,longitude\nEast\nA,10\nWest\nB,75.2",
        "name,longitude\nWestern hemisphere,\nB,75.2",
        "name,longitude\n,°W\nA,75.2",
        ",West\nname,longitude\nA,75.2",
        '{"units": "degrees west", "satellites": [{"name": "A", "longitude": 75.2}]}',
    ],
)
def test_a_caption_that_may_turn_the_numbers_is_refused(text):
    with pytest.raises(ColumnRefusal, match=r"The text “.*” leaves in doubt"):
        places(text)


@pytest.mark.parametrize(
    "caption",
    ["West Africa fleet", "Longitude: west negative", "Depot at 30° W", "Longitudes in °E"],
)
def test_other_captions_do_no_harm(caption):
    assert places(f"{caption}\nname,longitude\nA,75.2") == [75.2]


def table(*columns, longitudes=(75.2, 19.2)):
    return as_csv(zip(("name", "A", "B"), ("longitude", *longitudes), *columns, strict=True))


BAND = ("Band", "Ku", "C")
DRIFT = ("Drift rate", 0.1, 0.2)


@pytest.mark.parametrize(
    "title",
    [
        *("", "E/W", "W/E", "E or W", "East/West", "Hemisphere", "Side", "Dir.", "Richtung"),
        *("Longitude direction", "lon_hemisphere", "LonDir", "Slot side", "Hémisphère", "lon_ew"),
        *("Longitude E/W", "Longitude (E/W)", "Position (E/W)"),
        *("(E/W)", "E/W indicator", "EW flag", "WL/EL", "Side of Greenwich"),
    ],
)
@pytest.mark.parametrize("sides", [("W", "E"), ("west", "East"), ("°W", "°E"), ("Western", "Ost")])
def test_a_column_of_sides_may_stand_anywhere(title, sides):
    assert places(table(BAND, (title, *sides))) == [-75.2, 19.2]


@pytest.mark.parametrize(
    ("columns", "east"),
    [
        ([("Drift direction", "W", "E")], 75.2),
        ([("Launch site side", "West", "East")], 75.2),
        ([("Launch direction", "West", "East")], 75.2),
        ([("Hemisphere", "N", "South")], 75.2),
        ([("Band", "W", "Ku")], 75.2),
        ([("Region", "East", "East")], 75.2),
        ([("Ost/West", "W", "O")], -75.2),
        ([("E/O", "O", "E")], -75.2),
        ([("Hemisphere", "N", "S"), ("Hemisphere", "W", "E")], -75.2),
        ([DRIFT, ("Hemisphere", "W", "E")], -75.2),
        ([DRIFT, ("Drift direction", "E", "W"), ("Direction", "W", "E")], -75.2),
        ([("Direction", "E", "W"), ("Longitude direction", "W", "E")], -75.2),
        ([("Side", "West", "East"), ("E/W", "W", "E")], -75.2),
        ([("Region", "East", "West"), ("E/W", "W", "E")], -75.2),
        ([("Launch site", "X", "Y"), ("Beam", "X", "Y"), ("E/W", "W", "E")], -75.2),
        ([("Window", 1, 2), ("Mean motion (rev/day)", 1, 1), ("E/W", "W", "E")], -75.2),
        ([("Power", "75 W", "19 W")], 75.2),
    ],
)
def test_other_columns_with_a_direction(columns, east):
    assert places(table(*columns)) == [east, 19.2]


@pytest.mark.parametrize(
    ("columns", "named"),
    [
        ([("Region", "West", "East")], "Region"),
        ([BAND, ("Xyz", "W", "")], "Xyz"),
        ([("Notes", "W", "new")], "Notes"),
        ([("Station side", "W", "E")], "Station side"),
        ([("Where", "west of Greenwich", "")], "Where"),
        ([("deg/day", 1, 2), ("Direction", "W", "E")], "Direction"),
        ([DRIFT, ("E/W", "W", "E")], "E/W"),
        ([DRIFT, ("", "W", "E")], "Column D"),
        ([("Launch site", "X", "Y"), ("Hemisphere", "Western", "Eastern")], "Hemisphere"),
        ([("Side", "E", "W"), ("Direction", "W", "E")], "Direction”, “Side"),
        ([("E/W", "Zachód", "Wschód")], "E/W"),
        ([("Hemisphere", "NW", "NE")], "Hemisphere"),
        ([("Sign", "-", "+")], "Sign"),
        ([("+/-", "-", "+")], r"\+/-"),
        ([("Site longitude", 80, 60), ("E/W", "W", "E")], "E/W"),
        ([("Slot", "75.2° W", "19.2° E")], "75.2° W"),
        ([("Also called", "Kestrel 75 West", "")], "75 West"),
        ([("West?", "yes", "no")], r"West\?"),
    ],
)
def test_a_column_that_only_may_be_the_side_is_refused(columns, named):
    with pytest.raises(ColumnRefusal, match=f"“{named}”"):
        places(table(*columns))


def test_signed_longitudes_need_no_side():
    signed = {"longitudes": (-75.2, 19.2)}
    for columns in ([("Region", "East", "West")], [("Side", "W", "E")], [DRIFT, ("Dir", "E", "W")]):
        assert places(table(*columns, **signed)) == [-75.2, 19.2]
    for sides in ("EW", "WW"):
        with pytest.raises(ColumnRefusal, match="“Direction”"):
            places(table(("Direction", *sides), **signed))


def test_an_empty_side():
    fleet = read_content(table(("E/W", "W", "")))
    assert list(fleet.longitudes_deg) == [-75.2, 19.2]
    assert fleet.notes[0] == "With an empty side, a longitude was read as east: “B”."
    with pytest.raises(ColumnRefusal, match="Row 4: The side is missing"):
        places("name,lon,E/W\nA,1,W\nB,2,E\nC,3,")


def test_no_longitude_depends_on_the_order_of_the_columns():
    rng = random.Random(11)
    longitude_titles = ["longitude", "Slot", "Longitude (°W)", "Longitude (°E)", "Position"]
    other_titles = [
        *("", "E/W", "Direction", "Hemisphere", "Longitude side", "Drift direction", "Drift rate"),
        *("Region", "Launch site", "Notes", "lon", "Orbit", "Type", "Period", "Altitude"),
        *("Orbit class", "Class of orbit"),
    ]
    kinds = ["EW", "EW", ("East", "West", ""), "NS", (1436, 95.5, 35_786), ("GEO", "LEO"), "xyW"]
    read = 0
    for _ in range(400):
        longitudes = rng.choice([(75.2, 19.2, 140.7), (-75.2, 19.2, 1.5), ("75.2W", 19.2, "1.5E")])
        columns = [("name", "A", "B", "C"), (rng.choice(longitude_titles), *longitudes)]
        for title in rng.choices(other_titles, k=rng.randint(1, 4)):
            columns.append((title, *rng.choices(rng.choice(kinds), k=3)))
        outcomes = set()
        for _ in range(4):
            rng.shuffle(columns)
            try:
                outcomes.add(tuple(places(as_csv(zip(*columns, strict=True), delimiter="\t"))))
            except ColumnRefusal:
                outcomes.add(None)
        assert len(outcomes) == 1, columns
        read += None not in outcomes
    assert read > 150


@pytest.mark.parametrize(
    ("text", "east"),
    [
        ("name,longitude,E/W\nA,-75.2,W\nB,19.2,E\nC,0,", [-75.2, 19.2, 0]),
        ("name,longitude,Direction\nA,75.2W,Uplink\nB,19.2E,Downlink", [-75.2, 19.2]),
    ],
)
def test_longitudes_with_their_own_side_need_no_column(text, east):
    assert places(text) == east


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("name,Longitude (lääne)\nA,75.2", "east, under the title: “Longitude (lääne)”."),
        ("name,longitude\nA,101W\nB,99", "a plain one was read as east: “B”."),
    ],
)
def test_east_is_assumed_aloud_where_there_is_a_hint_of_west(text, note):
    assert read_content(text.encode()).notes[0].endswith(note)
