"""The cells of one sheet as text, in a single pass over its XML."""

import re
from bisect import bisect_right
from itertools import product
from typing import NamedTuple

from oos_core.inputs.files.cells import MAX_CELL_LENGTH, UNCALCULATED
from oos_core.inputs.files.grids import MAX_COLUMNS, Row, column_letters
from oos_core.inputs.files.number_formats import NumberFormat
from oos_core.inputs.files.workbook_guard import Archive, Attributes
from oos_core.words import exact

_COLUMNS = {column_letters(column): column for column in range(MAX_COLUMNS)}
_LAST_ROW = 1_048_576
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_RANGE = re.compile(r"([A-Z]+)(\d+):[A-Z]+(\d+)")
# A raised 1 after 75.2 is a footnote mark, and a raised o is a degree sign.
_RAISED = str.maketrans("0123456789o", "⁰¹²³⁴⁵⁶⁷⁸⁹°")


class Book(NamedTuple):
    """What a workbook's sheets have in common."""

    archive: Archive
    strings: list[str]
    formats: dict[str, NumberFormat]
    stale: bool  # a formula's saved 0 may stand for no result


def read_strings(archive: Archive, part: str) -> list[str]:
    parser = _Parser(Book(archive, [], {}, stale=False))
    archive.parse(part, parser.start, parser.end, parser.pieces.append)
    return parser.book.strings


def read_rows(book: Book, part: str) -> tuple[list[Row], set[str]]:
    """The rows that are not empty, and the conditional styles that the sheet uses."""
    parser = _Parser(book)
    book.archive.parse(part, parser.start, parser.end, parser.pieces.append)
    rows = parser.rows
    numbers = sorted(rows)
    merged: dict[int, set[int]] = {}
    # A cell merged downwards holds for each row. One merged sideways is still one cell.
    for letters, top, bottom in parser.ranges:
        column, cells = _COLUMNS.get(letters, MAX_COLUMNS), rows.get(int(top), [])
        below = numbers[bisect_right(numbers, int(top)) : bisect_right(numbers, int(bottom))]
        book.archive.spend(len(below), "merged cells")
        for number, text in product(below, cells[column : column + 1]):
            book.archive.spend(len(text), "characters")
            book.archive.spend(max(column + 1 - len(rows[number]), 0), "cells")
            _put(rows[number], column, text)
            merged.setdefault(number, set()).add(column)
    return [Row(n, rows[n], frozenset(merged.get(n, ()))) for n in numbers], parser.rules


def _put(cells: list[str], column: int, text: str) -> None:
    if column == len(cells):
        cells.append(text)
    else:
        cells += [""] * (column + 1 - len(cells))
        cells[column] = text


class _Parser:
    """Handlers for a sheet or for the shared strings, with the commonest tags first."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.rows: dict[int, list[str]] = {}
        self.ranges: list[tuple[str, ...]] = []
        self.rules: set[str] = set()
        self.pieces: list[str] = []  # the character data since the last value began
        self.runs: list[str] = []  # the texts that make up the cell or string being read
        self.number, self.column = 0, -1
        self.cells: list[str] = []
        self.cell: Attributes = {}
        self.formula = self.raised = self.phonetic = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        if tag == "c":
            self.cell, self.formula = attributes, False
            self.runs.clear()
            if place := attributes.get("r"):
                self.column = _COLUMNS.get(place.rstrip("0123456789"), MAX_COLUMNS)
            else:
                self.column += 1
        elif tag in ("v", "t"):
            self.pieces.clear()
        elif tag == "f":
            self.formula = True
        elif tag == "row":
            self.number = int(float(attributes.get("r", self.number + 1)))
            self.column = -1
            if self.number in self.rows or not 0 < self.number <= _LAST_ROW:
                raise ValueError("a row's number is repeated or out of range")
        elif tag == "vertAlign":
            self.raised = attributes.get("val") == "superscript"
        elif tag == "rPh":
            self.phonetic = True
        elif tag == "mergeCell":
            self.book.archive.spend(1, "merged cells")
            if match := _RANGE.fullmatch(attributes["ref"].replace("$", "")):
                self.ranges.append(match.groups())
        elif tag == "cfRule":
            self.rules.add(attributes.get("dxfId", ""))

    def end(self, tag: str) -> None:
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        if tag == "c":
            if (self.runs or self.formula) and self.column < MAX_COLUMNS and (text := self._text()):
                _put(self.cells, self.column, text)
        elif tag in ("v", "t"):
            if not self.phonetic:
                text = "".join(self.pieces)
                self.runs.append(text.translate(_RAISED) if self.raised else text)
            self.pieces.clear()
            self.raised = False
        elif tag == "si":
            self.book.strings.append(_unescaped("".join(self.runs)))
            self.runs.clear()
        elif tag == "row" and self.cells:
            self._keep_row()
        elif tag == "rPh":
            self.phonetic = False

    def _text(self) -> str:
        value, kind = "".join(self.runs), self.cell.get("t", "n")
        self.runs.clear()
        if self.formula:
            missing = not value and (kind != "str" or self.book.stale)
            if missing or (self.book.stale and value in ("0", "0.0")):
                return UNCALCULATED
        if not value:
            return ""
        style = self.book.formats.get(self.cell.get("s", "0"))
        if kind == "n":
            if style:
                self.book.archive.spend(1, "dates and numbers shown with a side")
                return style.number(float(value))
            return value if value.isdecimal() and len(value) < 16 else exact(float(value))
        if kind == "b":
            return str(value in ("1", "true"))
        text = self.book.strings[abs(int(value))] if kind == "s" else _unescaped(value)
        return style.text(text) if style else text

    def _keep_row(self) -> None:
        cells, self.cells = self.cells, []
        text, spend = "".join(cells), self.book.archive.spend
        spend(1, "rows")
        spend(len(cells), "cells")
        spend(len(text), "characters")
        if text.strip():
            self.rows[self.number] = cells


def _unescaped(text: str) -> str:
    text = text[:MAX_CELL_LENGTH]
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text
