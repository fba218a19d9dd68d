"""Workbooks: sheets, formulas, damage and bombs."""

import io
import zipfile
from datetime import date

import openpyxl
import pytest

from oos_core.errors import Refusal
from oos_core.inputs.files import read_fleet, workbook_guard
from oos_core.system.fleet import Fleet, Satellite
from tests.core.inputs.files.samples import as_xlsx, unzipped, zipped

HEADER = ["Name", "Longitude", "Modules"]
ROWS = [HEADER, ["A", -75.2, 3], [702, "10,5° E", 8.0]]
FLEET = Fleet((Satellite("A", -75.2, 3), Satellite("702", 10.5, 8)))
BOOK = as_xlsx(ROWS)
SHEET = "xl/worksheets/sheet1.xml"


def edited(old, new, part=SHEET):
    parts = unzipped(BOOK)
    assert old in parts[part]
    return zipped(parts | {part: parts[part].replace(old, new)})


def with_rows(xml):
    return edited(b"</sheetData>", xml + b"</sheetData>")


def by_openpyxl(rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        BOOK,
        by_openpyxl(ROWS),
        as_xlsx(ROWS[1:]),
        as_xlsx([["Our fleet"], [], *(["", *row] for row in ROWS)]),
        as_xlsx([HEADER, ["Old", 1, 1]], ROWS, hidden=[0]),
        edited(b"A1:C3", b"A1:XFD1048576"),
        edited(b"A1:C3", b"A1:A1"),
        edited(b"<v>3</v>", b"<f>1+2</f><v>3</v>"),
        edited(b"<t>A</t>", b"<t>A_x000D_</t>", "xl/sharedStrings.xml"),
    ],
    ids=lambda _: "",
)
def test_workbooks_give_the_same_fleet(content):
    fleet = read_fleet(content)
    assert (fleet, fleet.source) == (FLEET, "xlsx")


def test_the_sheet_that_was_read_is_named():
    fleet = read_fleet(as_xlsx([["Longitude", "in degrees east"]], ROWS, [], [HEADER, ["B", 1]]))
    assert fleet == FLEET
    assert fleet.notes == ("The sheet “Sheet2” was read, and not: “Sheet1”, “Sheet4”.",)


@pytest.mark.parametrize("write", [as_xlsx, by_openpyxl])
@pytest.mark.parametrize("column", range(3))
def test_a_formula_without_its_result_is_not_read_as_zero_or_empty(write, column):
    row = ["A", 10, 3]
    row[column] = "=1+1"
    with pytest.raises(Refusal, match=f"Row 2: The {HEADER[column].lower()} is a formula"):
        read_fleet(write([HEADER, row]))


def test_a_formula_in_an_unused_column_does_no_harm():
    assert read_fleet(by_openpyxl([[*row, "=1+1"] for row in ROWS])) == FLEET


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: by_openpyxl([HEADER, ["A", date(1900, 1, 5)]]), "Row 2: Longitude .* “1900"),
        (lambda: as_xlsx([HEADER, ["A", True]]), "Row 2: Longitude .* “True”"),
        (lambda: as_xlsx([["Nothing"]]), "No visible sheet"),
        (lambda: BOOK[:-40], "damaged or cut short"),
        (lambda: edited(b"</sheetData>", b""), "damaged or cut short"),
        (lambda: zipped({"fleet.csv": "A,1"}), "not an xlsx workbook"),
        (lambda: zipped(unzipped(BOOK), zipfile.ZIP_BZIP2), "not an xlsx workbook"),
        (lambda: with_rows(b" " * 25_000_000), "unpacks to more than 25 MB"),
        (lambda: zipped({str(i): "" for i in range(1_001)}), "more than 1,000 parts"),
        (lambda: as_xlsx(*[ROWS] * 51), "more than 50 sheets"),
        (lambda: with_rows(b"<row/>" * 1_000_000), "more than 1,000,000 XML elements"),
        (lambda: with_rows(b"<x/>" * 50_000), "too much formatting"),
        (lambda: with_rows(b'<row a="%b"/>' % (b"a" * 200_000)), "far too long"),
        (lambda: with_rows(b'<row r="999999999999"/>'), "more than 2,000,000 cells"),
        (lambda: with_rows(b'<row><c r="XFD9"/></row>' * 200), "more than 2,000,000 cells"),
        (lambda: edited(b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet'), "entities"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(build, message):
    with pytest.raises(Refusal, match=message):
        read_fleet(build())


def test_a_workbook_that_runs_out_of_time_is_refused(monkeypatch):
    monkeypatch.setattr(workbook_guard, "MAX_CPU_SECONDS", -1)
    with pytest.raises(Refusal, match="seconds to read"):
        read_fleet(BOOK)
