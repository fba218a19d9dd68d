"""What a module table leaves unsaid: it is told, or refused if the file hints otherwise."""

import re
from collections.abc import Iterator, Mapping, Sequence

from oos_core.errors import Refusal
from oos_core.inputs.files.cells import clean_name
from oos_core.inputs.files.grids import Row
from oos_core.inputs.files.modules.columns import ModuleColumns
from oos_core.inputs.files.modules.titles import PER_SATELLITE
from oos_core.inputs.files.modules.units import Unit, plain, unit_of
from oos_core.inputs.files.modules.values import Quantity, value
from oos_core.words import quoted

Cells = Mapping[int, Quantity]  # of one row, by column

_MULTIPLE = r"\b(?:thousands?|millions?|000s?)\b"
_TIMES = r"\b(?:in|are|units?|=) (?:years?|yrs?|months?|weeks?|days?|minutes?)\b"
# For each role: what its bare numbers are taken as, and words elsewhere that would say otherwise.
_BARE = {
    "mtbf": ("hours", rf"{_TIMES}|\bin {_MULTIPLE} (?:of )?h|\bmt[bt]fs? (?:y|d|kh)"),
    "repair": ("hours", _TIMES),
    "mass": ("kg", r"\b(?:lbs?|lbm|pounds|grams|tonnes|in g)\b"),
    "modules": ("the number in the whole fleet", PER_SATELLITE.pattern),
    "cost": (
        "the cost of holding one spare for a year",
        rf"in {_MULTIPLE}|\b[km] ?[$€£]|[$€£] ?[km]\b",
    ),
}
_OWN_TITLES = ("mtbf", "repair", "mass", "modules", "cost")  # which the manual defines


def _around(table: ModuleColumns, aside: Sequence[Row]) -> Iterator[str]:
    yield from table.grid.captions
    yield from (" ".join(row.cells) for row in (*table.above, *aside))


def check_units(table: ModuleColumns, rows: Sequence[Cells], aside: Sequence[Row]) -> None:
    """`aside` are the rows that held no type, such as footnotes."""
    for role, (meaning, otherwise) in _BARE.items():
        if (column := table.used.get(role)) is None:
            continue
        title, unit = table.title(column), table.units[column]
        cells = [row[column] for row in rows if column in row]
        if role == "modules":
            bare = table.said(column).rank > 0 and "each" not in table.used and not table.chosen
        elif role == "cost":
            bare = unit.scale == 1 and any(cell.unit.scale == 1 for cell in cells)
        else:
            bare = not unit.kind and any(not cell.unit.kind for cell in cells)
        for text in _around(table, aside) if bare else ():
            if re.search(otherwise, plain(text[:300])):
                raise Refusal(
                    f"{quoted(title)} would be read as {meaning}, but the file says "
                    f"{quoted(clean_name(text))}. Say which in the column's title."
                )
        for other in table.unused if bare and role in ("mtbf", "repair", "mass") else ():
            units = [unit_of(plain(cell[:60])) for cell in table.cells(other)]
            kind = "mass" if role == "mass" else "time"
            if all(units) and any(u and u.kind == kind and u.size != 1 for u in units):
                raise Refusal(
                    f"{quoted(table.title(other))} may hold the units of {quoted(title)}. "
                    "Put it just after that column, or take it out."
                )
        mixed = role != "cost" and any(cell.unit.kind for cell in cells)
        if role == "cost":
            bare = bool(cells) and "/ y" not in plain(title)
        if bare and (mixed or title not in _OWN_TITLES):
            table.remarks.note(f"Plain numbers under {quoted(title)} were read as {meaning}")


def check_currency(table: ModuleColumns, rows: Sequence[tuple[Row, Cells]]) -> None:
    if (column := table.used.get("cost")) is None:
        return
    currency = table.units[column].currency
    for row, cells in rows:
        if column in cells and (own := cells[column].unit.currency):
            if currency not in ("", own):
                raise Refusal(
                    f"{table.grid.place(row)}: {quoted(cells[column].text)} is in another "
                    "currency than the rest. Use one."
                )
            currency = own


def _marks(cell: Quantity, role: str, unit: Unit) -> list[str]:
    """The decimal marks with which a cell makes sense."""
    if not cell.in_doubt:
        return list(cell.numbers)
    marks = []
    for mark in cell.numbers:
        try:
            value(cell, role, unit, mark)
        except Refusal:
            continue
        marks.append(mark)
    return marks


def decimal_mark(table: ModuleColumns, roles: Mapping[int, str], rows: Sequence[Cells]) -> str:
    """How to read 1,500 or 1.500: as the other numbers show, or not at all if nothing does."""
    cells = [(column, cell) for row in rows for column, cell in row.items()]
    doubted = [cell for _, cell in cells if cell.in_doubt]
    if not doubted:
        return "."
    if not table.grid.separator:
        # A workbook's or JSON's own numbers have a point, whatever its texts have.
        shown = {mark for _, c in cells if len(c.numbers) == 1 for mark in c.numbers} | {"."}
    else:
        each = (_marks(cell, roles[column], table.units[column]) for column, cell in cells)
        shown = {marks[0] for marks in each if len(marks) == 1}
        # Where decimals take a comma, spreadsheets part their cells with something else.
        shown = shown or ({"."} if table.grid.separator == "," else set())
    if len(shown) != 1:
        return "." if not table.grid.separator and all(map(_as_stored, doubted)) else ""
    [mark] = shown
    if told := [cell.text for cell in doubted if mark == "," or not _as_stored(cell)]:
        kind = "comma" if mark == "," else "point"
        table.remarks.note(f"The decimal mark was taken to be a {kind}, as in reading", *told)
    return mark


def _as_stored(cell: Quantity) -> bool:
    """As a program writes a decimal: with a point, and no last zero."""
    return bool(re.search(r"\.\d\d[1-9]", cell.text))
