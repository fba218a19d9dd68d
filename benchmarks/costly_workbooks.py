"""Workbooks that come as close to the reader's limits as they can, each in its own way."""

from collections.abc import Iterable, Iterator

from tests.core.inputs.files.samples import UCS_TITLES, as_rows, as_xlsx, record, unzipped, zipped

_SHEET, _STRINGS, _STYLES = "xl/worksheets/sheet1.xml", "xl/sharedStrings.xml", "xl/styles.xml"
_ENDS = {_SHEET: b"</sheetData>", _STRINGS: b"</sst>", _STYLES: b"</cellXfs>"}
_TABLE = [["name", "longitude", "type", "period"], ["A", 10, "GEO", 1436]]
_ELEMENTS = 595_000


def like_ucs() -> bytes:
    """7,560 rows of 28 cells, of which 588 are on the ring."""
    titles = UCS_TITLES + [f"Source {column}" for column in range(21)]
    rows = (
        [f"Sat {i}", "Sat", "Co", "GEO" if i < 588 else "LEO", i % 360, 0.1, f"Remark {i}"]
        + [i / 7, "Text", f"Site {i % 50}"] * 7
        for i in range(7_560)
    )
    return as_xlsx([titles, *rows])


def costly_workbooks() -> Iterator[tuple[str, bytes]]:
    yield "empty rows", _with({_SHEET: "<row/>" * _ELEMENTS})
    yield "empty cells", _with({_SHEET: f"<row>{'<c/>' * _ELEMENTS}</row>"})
    yield "empty strings", _with({_STRINGS: "<si/>" * _ELEMENTS})
    yield "escaped strings", _with({_STRINGS: f"<si><t>{'_x0041_' * 140}</t></si>" * 11_000})
    yield "styles", _with({_STYLES: '<xf numFmtId="14"/>' * 99_000 + "<font/>" * 495_000})
    formats = "".join(f'<numFmt numFmtId="{i}" formatCode="{"W" * 499}"/>' for i in range(990))
    yield "long formats", _with({_STYLES: formats + "<font/>" * 590_000})
    yield "nested tags", _with({_SHEET: "<a>" * _ELEMENTS + "</a>" * _ELEMENTS})
    attributes = " ".join(f'a{i}=""' for i in range(15_000))
    yield "attributes", _with({_SHEET: f"<a {attributes}/>" * 80})
    yield "formulas", _with({_SHEET: f"<row>{'<c/>' * 4}{'<c><f/></c>' * 16}</row>" * 14_900})
    yield (
        "numbers",
        _with({_SHEET: _rows(["", ""] + [round(n / 7, 6)] * 17 for n in range(14_900))}),
    )
    words = [f"lon {_letters(n)}" for n in range(290_000)]
    skipped = (["B", "TBD", *words[n * 17 : n * 17 + 17]] for n in range(14_900))
    yield "skipped rows", _with({_SHEET: _rows(skipped)})
    full = (["B", "1°2'3W", "", 1436, *words[n * 140 : n * 140 + 140]] for n in range(1_999))
    yield "wide satellites", _with({_SHEET: _rows(full)})
    sides = (["B", "1°2'3", "", "", *["°West*"] * 140] for _ in range(1_999))
    yield "side columns", _with({_SHEET: _rows(sides)})
    low = ([f"É {n}", "1°2'3W*", "", f"{n},5"] + [n] * 15 for n in range(2_000, 16_900))
    yield "other orbits", _with({_SHEET: _rows(low)})
    long = f"<si><t>{'é lon ' * 166}</t></si>"
    cells = '<c t="s"><v>6</v></c>' * 2
    yield "long text", _with({_STRINGS: long, _SHEET: f"<row><c/><c/>{cells}</row>" * 1_700})
    merges = '<mergeCell ref="B2:B9999"/>' * 20_000
    yield "merged cells", _with({_SHEET: _rows(["B"] for _ in range(9_000)) + merges})
    marked = (["B", "1" + "*" * 20, "LEO" + "*" * 40, "*" * 40] + [n] * 15 for n in range(14_900))
    yield "footnote marks", _with({_SHEET: _rows(marked)})
    long_words = [f"{word} {'e w ' * 21}" for word in words[:19_600]]
    titles = [[long_words[n * 200 : n * 200 + 200] for n in (2 * i, 2 * i + 1)] for i in range(49)]
    yield "sheets of titles", _with({_SHEET: "<row/>" * 500_000}, *titles)
    sets = [record("A", 99_999, n % 359) for n in range(14_900)]
    yield "element sets", as_xlsx(as_rows(sets))


def _letters(number: int) -> str:
    return "".join(chr(ord("a") + int(digit)) for digit in str(number))


def _rows(rows: Iterable[list[object]]) -> str:
    def cell(value: object) -> str:
        kind = ' t="e"' if isinstance(value, str) else ""
        return f"<c{kind}><v>{value}</v></c>"

    return "".join(f"<row>{''.join(map(cell, row))}</row>" for row in rows)


def _with(additions: dict[str, str], *sheets: list[list[str]]) -> bytes:
    parts = unzipped(as_xlsx(_TABLE, *sheets))
    for part, xml in additions.items():
        parts[part] = parts[part].replace(_ENDS[part], xml.encode() + _ENDS[part])
    return zipped(parts)
