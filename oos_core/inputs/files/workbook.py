"""The visible sheets of an xlsx workbook."""

import posixpath

from oos_core.errors import Refusal
from oos_core.inputs.files.grids import HEADER_WITHIN_ROWS, Grid, HeaderFinder, with_headers
from oos_core.inputs.files.headers import find_header
from oos_core.inputs.files.number_formats import NumberFormat
from oos_core.inputs.files.reading import Remarks
from oos_core.inputs.files.workbook_guard import Archive, Attributes, TooLarge
from oos_core.inputs.files.worksheet import Book, read_rows, read_strings

_OTHER_KINDS = {
    "xl/workbook.bin": "a binary .xlsb workbook",
    "content.xml": "an OpenDocument file, such as .ods",
    "index/document.iwa": "an Apple Numbers file",
    "word/document.xml": "a Word document",
}
_BUILT_IN_DATES = {str(number) for number in (*range(14, 23), 45, 46, 47)}
_TRUE, _FALSE = ("1", "true"), ("0", "false")


def workbook_grids(
    content: bytes,
    reading: Remarks,
    find: HeaderFinder = find_header,
    shown: type[NumberFormat] = NumberFormat,
) -> list[Grid]:
    """`find` knows the wanted table's header, and `shown` what a format adds to its numbers."""
    try:
        return _grids(Archive(content), reading, find, shown)
    except Refusal:
        raise
    except Exception as error:  # zipfile, zlib and expat raise a dozen kinds on a damaged file
        raise Refusal(
            "The file is a zip archive, but not an xlsx workbook, or it is damaged or cut short. "
            "Unpack it, or save it again as xlsx or CSV."
        ) from error


def _grids(
    archive: Archive, reading: Remarks, find: HeaderFinder, shown: type[NumberFormat]
) -> list[Grid]:
    for part, kind in _OTHER_KINDS.items():
        if part in archive.parts:
            raise Refusal(f"The file is {kind}. Save its table as xlsx or CSV.")
    main = dict(_relations(archive, "").values())["officeDocument"]
    relations = _relations(archive, main)
    parts = dict(relations.values())
    elements = archive.elements(main, "sheet", "calcPr", "workbookPr")
    settings = {tag: attributes for tag, attributes in elements if tag != "sheet"}
    from_1904 = settings.get("workbookPr", {}).get("date1904") in _TRUE
    formats, conditional = _formats(archive, parts.get("styles", ""), from_1904, shown)
    strings = parts.get("sharedStrings", "")
    book = Book(
        archive,
        read_strings(archive, strings) if strings.lower() in archive.parts else [],
        formats,
        _is_stale(settings.get("calcPr")),
    )
    sheets = []
    for tag, sheet in elements:
        if tag == "sheet" and sheet.get("state", "visible") == "visible":
            archive.spend(1, "visible sheets")
            kind, part = relations[next(v for key, v in sheet.items() if key.endswith(":id"))]
            if kind == "worksheet":
                sheets.append((sheet["name"], part))
    # The smallest come first, so that a fleet is found beside a sheet that is past the limits.
    grids: dict[str, Grid] = {}
    for name, part in sorted(sheets, key=lambda each: archive.parts[each[1].lower()].file_size):
        try:
            rows, rules = read_rows(book, part)
            head = rows[:HEADER_WITHIN_ROWS]
            archive.spend(sum(len(r.cells) for r in head), "cells in the first rows of its sheets")
        except TooLarge:
            found = with_headers(list(grids.values()), find)
            if not any("name" in header.columns for _, header in found):
                raise
            unread = [name for name, part in sheets if part not in grids]
            reading.note("Sheets that are too large were not searched for the table", *unread)
            break
        grids[part] = Grid("xlsx", head, rows, name, (name,))
        if rules & conditional:
            message = "Conditional formats that show E or W were not applied, on the sheet"
            reading.note(message, name)
    return [grids[part] for _, part in sheets if part in grids]


def _relations(archive: Archive, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each part that this one refers to, by its id."""
    folder, name = posixpath.split(part)
    found = archive.elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
    return {
        each["Id"]: (
            each["Type"].rpartition("/")[2],
            posixpath.normpath(posixpath.join("/", folder, each["Target"])).lstrip("/"),
        )
        for _, each in found
    }


def _is_stale(calculation: Attributes | None) -> bool:
    """Programs that cannot calculate store 0 for a formula, and leave the rest to the next."""
    return (
        calculation is None
        or calculation.get("fullCalcOnLoad") in _TRUE
        or calculation.get("calcOnSave") in _FALSE
        or calculation.get("calcCompleted") in _FALSE
    )


def _formats(
    archive: Archive, part: str, from_1904: bool, shown: type[NumberFormat]
) -> tuple[dict[str, NumberFormat], set[str]]:
    """The cell styles that change what a number means, and the conditional ones with a side."""
    by_id = dict.fromkeys(_BUILT_IN_DATES, shown("yyyy", from_1904))
    styles: list[str] = []
    conditional = set()
    section, rule = "", -1
    if part.lower() in archive.parts:
        tags = ("numFmt", "cellStyleXfs", "cellXfs", "xf", "dxf")
        for tag, attributes in archive.elements(part, *tags):
            if tag == "numFmt":
                archive.spend(1, "number formats")
                each = shown(attributes.get("formatCode", ""), from_1904)
                if section != "dxf":
                    by_id[attributes["numFmtId"]] = each
                elif each.has_side:
                    conditional.add(str(rule))
            elif tag != "xf":
                section = tag
                rule += tag == "dxf"
            elif section == "cellXfs":
                styles.append(attributes.get("numFmtId", "0"))
    telling = {key: each for key, each in by_id.items() if each.matters}
    return {str(i): telling[key] for i, key in enumerate(styles) if key in telling}, conditional
