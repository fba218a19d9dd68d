"""Tables of names and longitudes, the UCS Satellite Database among them."""

import re
from collections.abc import Iterable

from oos_core.errors import Refusal
from oos_core.inputs.files.cells import (
    UNCALCULATED,
    clean_name,
    parse_longitude,
    parse_modules,
    parse_number,
)
from oos_core.inputs.files.csv_text import unguarded
from oos_core.inputs.files.headers import MAX_COLUMNS, Header, Row, counts_west, is_longitude
from oos_core.inputs.files.reading import NOT_GEOSYNCHRONOUS, Reading, located, some
from oos_core.system.fleet import CAUTIONS, DEFAULT_MODULES, INCLINED_DEG, Satellite
from oos_core.words import quoted

_UNKNOWN = {"", "-", "–", "—", "?", "n/a", "na", "none", "null", "tba", "tbd", "unknown"}
_SIDES = {"e", "w", "east", "west", "°e", "°w"}
_UNITS = re.compile(r"[(\[]?(?:°|deg|degrees?) ?(?:e|east)?[)\]]?", re.IGNORECASE)
_COMMENT = re.compile(r"#(?!\d|[A-Z/0]+[!?]?$)")  # but not "#1", nor an error such as "#REF!"
_SUMMARY = re.compile(r"(?:(?:grand |sub)?totals?|sum|average|mean):?", re.IGNORECASE)
_ROW_IN_ONE_CELL = re.compile(r"[,;\t|] ?[+-]?\d[\d.,]{0,20} ?°? ?[EW]?(?:$|[,;\t|\n])")


def is_ucs(header: Header) -> bool:
    return "orbit" in header.columns and "of geo" in header.title("longitude").lower()


def read_table(header: Header, rows: Iterable[Row], reading: Reading, separator: str = "") -> None:
    """Add a satellite for each row under the header."""
    table = _Table(header, reading, separator)
    for row in rows:
        if row.number > header.row.number - header.implied:
            with located(f"Row {row.number:,}"):
                table.read(row)
        elif header.implied or any(map(is_longitude, row.cells[1:MAX_COLUMNS])):
            reading.skip(f"Row {row.number:,}", row.cells[0], "above the table")
    table.check_commas()


class _Table:
    """Reads the rows under one header."""

    def __init__(self, header: Header, reading: Reading, separator: str) -> None:
        self.header = header
        self.reading = reading
        self.commas = separator == ","
        self.ucs = is_ucs(header)
        self.columns = {role: indices[0] for role, indices in header.columns.items()}
        self.titles = [clean_name(cell).lower() for cell in header.row.cells[:MAX_COLUMNS]]
        self.west_positive = counts_west(header.title("longitude"))
        self.has_decimal_point = False
        self.may_be_split: Row | None = None
        if header.implied:
            self.width = self.columns["modules"] + 1
            reading.note("With no header, the columns were read as name, longitude and modules")
        else:
            self.width = max(index for index, title in enumerate(self.titles) if title) + 1
            with located(f"Row {header.row.number:,}"):
                self._check_titles()

    def _check_titles(self) -> None:
        cells = self.header.row.cells
        for role in ("longitude", "modules"):
            if len(rivals := self.header.columns.get(role, [])) > 1:
                raise Refusal(
                    f"Several columns could hold the {role}: {some([cells[i] for i in rivals])}. "
                    "Rename or remove all but one."
                )
        title = self.header.title("longitude")
        if re.search(r"(?<![a-z])rad", title.lower()):
            raise Refusal(f"The column {quoted(title)} is in radians. Give longitudes in degrees.")
        if re.search(r"(?:[°º(]|deg) ?O\b", title):
            raise Refusal(f"The O in {quoted(title)} could be east or west. Write E or W.")
        if re.search("slot|position|location", title.lower()):
            self.reading.note("Longitudes were taken from the column", title)
        if self.west_positive:
            self.reading.note("Plain numbers were read as degrees west, after the title", title)
        others = [
            i for i, each in enumerate(self.titles) if each and i not in self.columns.values()
        ]
        if others and "name" not in self.columns:
            self.columns["name"] = others.pop(0)
            self.reading.note("Names were taken from the column", cells[self.columns["name"]])
        if others and not self.ucs:
            others.sort(key=lambda index: not re.search("modul|lon", self.titles[index]))
            self.reading.note("Columns that were not used", *(cells[index] for index in others))

    def read(self, row: Row) -> None:
        name = unguarded(self._cell(row, "name"))
        longitude = self._cell(row, "longitude")
        if reason := self._reason_to_skip(row, name, longitude):
            self.reading.skip(f"Row {row.number:,}", name or row.cells[0], reason)
            return
        self._check_shape(row, longitude)
        longitude_deg = parse_longitude(
            self._with_side(row, longitude), west_positive=self.west_positive
        )
        if not name:
            name = f"Row {row.number}"
            self.reading.note("Satellites with no name are called after their rows", name)
        modules = self._cell(row, "modules")
        if not modules and "modules" in self.columns and not self.header.implied:
            self.reading.note(f"An empty module count was read as {DEFAULT_MODULES}", name)
        applies = {
            "inclined": parse_number(self._cell(row, "inclination")) > INCLINED_DEG,
            "placeholder": self.ucs and longitude_deg == 0,
        }
        listed = self._cell(row, "cautions").lower().split()
        self.reading.add(
            Satellite(
                name,
                longitude_deg,
                parse_modules(modules) if modules else DEFAULT_MODULES,
                unguarded(self._cell(row, "operator")),
                tuple(each for each in CAUTIONS if each in listed or applies.get(each)),
            )
        )

    def _cell(self, row: Row, role: str) -> str:
        index = self.columns.get(role, len(row.cells))
        cell = row.cells[index] if index < len(row.cells) else ""
        if cell == UNCALCULATED:
            raise Refusal(
                f"The {role} is a formula that was saved without its result. "
                "Open the workbook in a spreadsheet program, recalculate it and save it."
            )
        return cell and clean_name(cell)

    def _reason_to_skip(self, row: Row, name: str, longitude: str) -> str | None:
        if not self.header.implied and longitude.lower() == self.titles[self.columns["longitude"]]:
            if row.cells[: self.width] != self.header.row.cells[: self.width]:
                raise Refusal("A second table starts here. Keep one header for the whole file.")
            return "repeats the header"
        orbit = self._cell(row, "orbit").upper()
        if orbit in ("LEO", "MEO", "HEO", "GTO", "ELLIPTICAL"):
            return NOT_GEOSYNCHRONOUS
        if orbit and not orbit.startswith(("GEO", "GSO", "IGSO")):
            return "an unknown class of orbit, where GEO is needed"
        if _UNITS.fullmatch(longitude):
            return "a row of units"
        # Files from `write_fleet` have cautions, and every row in them is a satellite.
        if "cautions" not in self.columns:
            if _COMMENT.match(row.cells[0]):
                return "a comment"
            if _SUMMARY.fullmatch(name):
                return "a total, not a satellite"
        if longitude.lower() in _UNKNOWN or set(longitude) <= set("-=:"):
            if _ROW_IN_ONE_CELL.search(row.cells[0]) and not "".join(row.cells[1:]).strip():
                raise Refusal(
                    f"{quoted(row.cells[0])} is all in one cell. "
                    "Separate the cells as in the other rows."
                )
            return "no longitude"
        return None

    def _check_shape(self, row: Row, longitude: str) -> None:
        if "\n" in row.cells[0] and _ROW_IN_ONE_CELL.search(row.cells[0]):
            raise Refusal("A quotation mark joins this row to the next. Remove or close it.")
        if beyond := [cell for cell in row.cells[self.width :] if cell.strip()]:
            if self.commas or self.header.implied:
                raise Refusal(
                    f"{quoted(beyond[0])} is past the last column. Write decimals with a point, "
                    "put quotes round a cell with a comma, or give every column a title."
                )
            if not self.ucs:
                self.reading.note("Cells past the last column were not used", beyond[0])
        self.has_decimal_point |= "." in longitude
        shifted = (
            self.header.implied
            or len(row.cells) > len(self.header.row.cells)
            or self._cell(row, "operator").isdigit()
            or self._neighbour(row).upper().endswith(("E", "W"))
        )
        if self.commas and shifted and is_longitude(self._joined(row)):
            self.may_be_split = self.may_be_split or row

    def check_commas(self) -> None:
        """Refuse `A,75,2` where nothing shows whether the longitude is 75 or 75.2."""
        if (row := self.may_be_split) and not self.has_decimal_point:
            raise Refusal(
                f"Row {row.number:,}: {quoted(self._joined(row))} could be one longitude or two "
                "cells. Write decimals with a point, or start with a header that has a title "
                "for every cell, such as “name,longitude,modules”."
            )

    def _joined(self, row: Row) -> str:
        """The longitude, if the comma after it is a decimal comma."""
        neighbour = self._neighbour(row)
        return f"{self._cell(row, 'longitude')},{neighbour}" if neighbour[:1].isdigit() else ""

    def _neighbour(self, row: Row) -> str:
        index = self.columns["longitude"] + 1
        return clean_name("".join(row.cells[index : index + 1]))

    def _with_side(self, row: Row, longitude: str) -> str:
        """The longitude with its E or W, where that has a cell of its own."""
        side = self._cell(row, "side")
        if not side and self.columns["longitude"] + 1 not in self.columns.values():
            side = self._neighbour(row) if self._neighbour(row).lower() in _SIDES else ""
        side = side.lstrip("°")
        return longitude if longitude.lower().endswith(side.lower()) else f"{longitude} {side}"
