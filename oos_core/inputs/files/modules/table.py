"""A module type for each row under a header."""

import re
from collections.abc import Sequence
from typing import Any

from oos_core.errors import Refusal
from oos_core.inputs.files.cells import NESTED, UNCALCULATED, clean_name, uncalculated
from oos_core.inputs.files.grids import Grid, Header, Row
from oos_core.inputs.files.modules import assumptions
from oos_core.inputs.files.modules.assumptions import Cells
from oos_core.inputs.files.modules.columns import ModuleColumns
from oos_core.inputs.files.modules.titles import KINDS, ROLES, title_of
from oos_core.inputs.files.modules.totals import TOTAL, named_like_a_total, sums_its_neighbours
from oos_core.inputs.files.modules.units import unit_in
from oos_core.inputs.files.modules.values import FIELDS, UNKNOWN, label, quantity, value
from oos_core.inputs.files.modules.writing import name_in
from oos_core.inputs.files.reading import Remarks, located
from oos_core.inputs.files.roles import ColumnRefusal
from oos_core.inputs.module_totals import check_totals
from oos_core.system.module_table import MAX_TYPES, ModuleTable, ModuleType
from oos_core.words import hours, quoted

AGREEMENT = 0.02  # between an MTBF and a rate, each of which may be rounded
_STORED = re.compile(r"\d+\.\d*[1-9](?:e-?\d+)?")  # as a workbook's or JSON's own numbers come
_DIGIT = re.compile(r"\d")


def read_table(
    grid: Grid, header: Header, roles: Sequence[str] | None, remarks: Remarks
) -> ModuleTable:
    """Any refusal carries the table's columns."""
    layout = ModuleColumns(grid, header, remarks)
    try:
        layout.load()
        with located(layout.header_place):
            layout.choose(roles)
        return _Table(layout).read()
    except Refusal as refusal:
        raise ColumnRefusal(str(refusal), layout.columns()) from None


class _Table:
    def __init__(self, layout: ModuleColumns) -> None:
        self.layout, self.remarks, self.place = layout, layout.remarks, layout.grid.place
        numeric = [*layout.used.items(), *layout.second_opinions]
        self.roles = {column: role for role, column in numeric if role != "name"}
        self.counted = "modules" if "modules" in layout.used else "each"
        self.mark = "."
        narrowest = min((len(row.cells) for row in layout.rows if len(row.cells) > 1), default=0)
        self.width = max(len(layout.header.row.cells), narrowest)  # of a row as it should be
        self.types: dict[str, tuple[Row, ModuleType]] = {}  # by name, in small letters
        self.subtotalled = 0  # the modules above the last total
        self.satellites: float | None = None  # as both kinds of count imply

    def read(self) -> ModuleTable:
        layout = self.layout
        for row in layout.above:
            if _DIGIT.search("".join(row.cells[1:])):
                self.remarks.skip(self.place(row), row.cells[0], "above the table")
        rows: list[tuple[Row, Cells]] = []
        aside = []
        for row in layout.rows:
            with located(self.place(row)):
                if reason := self._reason_to_skip(row):
                    self.remarks.skip(self.place(row), row.cell(row.filled()[0]), reason)
                    aside.append(row)
                else:
                    self._check_shape(row)
                    rows.append((row, self._cells(row)))
        cells = [each for _, each in rows]
        assumptions.check_units(layout, cells, aside)
        assumptions.check_currency(layout, rows)
        self.mark = assumptions.decimal_mark(layout, self.roles, cells)
        for row, each in rows:
            with located(self.place(row)):
                self._add(row, each)
        return self._table()

    def _table(self) -> ModuleTable:
        if not self.types:
            raise Refusal("The file has no module types. Add a row for each one.")
        self._check_for_totals()
        unstocked = [row for row, each in self.types.values() if each.stock is None]
        if 0 < len(unstocked) < len(self.types):
            raise Refusal(
                f"{self.place(unstocked[0])}: There is no stock, though other rows have one. "
                "Give a stock for every type, even 0, or for none."
            )
        table = ModuleTable(
            tuple(each for _, each in self.types.values()),
            per_satellite=self.counted == "each",
            source=self.layout.grid.container,
            skipped=tuple(self.remarks.skipped_lines()),
            warnings=self.remarks.notes(),
            columns=self.layout.columns(),
        )
        check_totals(table, satellites=1)
        return table

    def _check_for_totals(self) -> None:
        types = [each for _, each in self.types.values()]
        for place, (row, each) in enumerate(self.types.values()):
            named, sums = named_like_a_total(each.name), sums_its_neighbours(types, place)
            if named and sums:
                raise Refusal(
                    f"{self.place(row)}: {quoted(each.name)} may be the total of the rows beside "
                    "it. Take it out, or if it is a type, give it another name."
                )
            if named or sums:
                self.remarks.note("Read as types, though they may be totals of others", each.name)

    def _reason_to_skip(self, row: Row) -> str:
        header, filled = self.layout.header, row.filled()
        if not filled:
            raise Refusal(
                "Its cells lie past the last column that can be read."
                if "".join(row.cells).strip()
                else "It is empty. Take it out."
            )
        if not header.implied and _folded(row) == _folded(header.row):
            return "repeats the header"
        if self.layout.is_comment(row):
            return "a comment"
        if len(filled) > 1:
            return ""
        [column], text = filled, row.cell(filled[0])
        if re.search(r"[,;\t|] ?\d[^,;\t|]*[,;\t|] ?\d", text):
            raise Refusal(
                f"{quoted(text)} is all in one cell. Separate the cells as in the other rows."
            )
        if column in self.roles and _DIGIT.search(text):
            return ""
        if column in self.roles and (unit_in(text) or (column and title_of(text).role in KINDS)):
            raise Refusal(
                f"{quoted(text)} would change what {quoted(self.layout.title(column))} holds "
                "part-way down. Give each cell below it its unit, and take this row out."
            )
        return "a heading or a remark, with no numbers"

    def _check_shape(self, row: Row) -> None:
        layout = self.layout
        if layout.grid.separator and any(
            re.search(r"[,;\t|] ?\d", cell.rpartition("\n")[0])
            and cell.count(layout.grid.separator) > 1
            for cell in row.cells
            if "\n" in cell
        ):
            raise Refusal("A quotation mark joins this row to the next. Remove or close it.")
        beyond = [cell for cell in row.cells[len(layout.roles) :] if cell.strip()]
        if layout.grid.separator == ",":
            # 20,000 without quotes pushes a cell out, or leaves "000" under the next title.
            longer = len(row.cells) > self.width
            parted = [
                f"{row.cell(column)},{row.cell(column + 1)}"
                for column in self.roles
                if re.fullmatch(r"\D*\d+", row.cell(column))
                and re.match(r"\d" if longer else r"0\d\d(?!\d)", row.cell(column + 1))
            ]
            if beyond or parted:
                what = "is past the last column" if beyond else "may be one number"
                raise Refusal(
                    f"{quoted((beyond or parted)[0])} {what}. Write numbers without commas, put "
                    "quotes round a cell with a comma, or give every column a title."
                )
        elif beyond:
            self.remarks.note("Cells past the last column were not used", beyond[0])
        for column in row.merged & self.roles.keys():
            if KINDS[self.roles[column]] == "count":
                raise Refusal(
                    f"The {ROLES[self.roles[column]]} is merged with the row above, so it may be "
                    "for both together. Give each row its own."
                )

    def _cells(self, row: Row) -> Cells:
        cells = {}
        for column, role in self.roles.items():
            if not UNKNOWN.fullmatch(text := clean_name(row.cell(column))):
                stored = not self.layout.grid.separator and _STORED.fullmatch(text)
                if (unit := self.layout.unit_columns.get(column)) is not None:
                    text = f"{text} {row.cell(unit)}"
                cell = cells[column] = quantity(text, role)
                if stored:  # it has a point in any country, so it says nothing of the texts' mark
                    cell.numbers[","] = cell.numbers["."]
        return cells

    def _value(self, cells: Cells, role: str) -> float | None:
        column = self.layout.used.get(role, -1)
        if column not in cells:
            return None
        return value(cells[column], role, self.layout.units[column], self.mark)

    def _add(self, row: Row, cells: Cells) -> None:
        written = row.cell(self.layout.used["name"])
        if written == UNCALCULATED:
            raise uncalculated("The name")
        if written.startswith(NESTED) and self.layout.grid.container == "JSON":
            raise Refusal("The name is a list. Give each type a record of single values.")
        name, count = name_in(clean_name(written)), cells.get(self.layout.used[self.counted])
        number = count.number(self.mark) if count else None
        if self._is_total(row, name, None if number is None else float(number)):
            return self.remarks.skip(self.place(row), name, "a total, not a type")
        if number == 0:
            return self.remarks.skip(self.place(row), name, "no modules")
        if not name:
            raise Refusal("A module type needs a name. If the row is a total, take it out.")
        if name.casefold() in self.types:
            raise Refusal(
                f"{quoted(name)} is also in {self.place(self.types[name.casefold()][0]).lower()}. "
                "Join the rows if one spare fits both, or else name them apart."
            )
        if len(self.types) == MAX_TYPES:
            raise Refusal(
                f"A table may have at most {MAX_TYPES} module types, and {quoted(name)} is one "
                "more. Leave out those that hardly ever fail."
            )
        fields: dict[str, Any] = {"modules": self._modules(cells), "mtbf_hours": self._mtbf(cells)}
        for role in ("repair", "mass", "cost", "stock"):
            fields[FIELDS[role]] = given = self._value(cells, role)
            if given is None and role in self.layout.used and role != "stock":
                message = f"With no {label(role).lower()} of their own, these take the design's"
                self.remarks.note(message, name)
        self.types[name.casefold()] = row, ModuleType(name, **fields)
        return None

    def _is_total(self, row: Row, name: str, count: float | None) -> bool:
        """Only a row that says so, and that adds up, is left out."""
        above = sum(each.modules for _, each in self.types.values())
        adds_up = bool(above) and count in (above, above - self.subtotalled)
        if any(TOTAL.fullmatch(cell.strip()) for cell in ([name] if name else row.cells)):
            if count is not None and not adds_up:
                raise Refusal(
                    f"This seems to be a total, but the rows above have {above:,} modules and it "
                    f"has {count:,g}. Take it out, or give it another name."
                )
            self.subtotalled = above
            return True
        return False

    def _modules(self, cells: Cells) -> float:
        used = self.layout.used
        if (modules := self._value(cells, self.counted)) is None:
            raise Refusal(
                f"There is no number under {quoted(self.layout.title(used[self.counted]))}."
            )
        if self.counted == "modules" and (each := self._value(cells, "each")):
            titles = self.layout.titles([used["modules"], used["each"]])
            satellites, vague = modules / each, self.layout.said(used["modules"]).rank > 0
            if (
                satellites % 1
                or self.satellites not in (None, satellites)
                or (vague and satellites == 1)
            ):
                raise Refusal(
                    f"The counts under {titles} do not show which is for the whole fleet, or how "
                    "many satellites it has. Keep one of the columns."
                )
            self.satellites = satellites
            self.remarks.note(
                f"The counts are for {satellites:,.0f} satellites, and will not follow the fleet. "
                f"For that, keep only {quoted(self.layout.title(used['each']))}"
            )
        return modules

    def _mtbf(self, cells: Cells) -> float:
        given = {
            column: value(cells[column], role, self.layout.units[column], self.mark)
            for column, role in sorted(self.roles.items(), key=lambda each: each[1])
            if role in ("mtbf", "rate") and column in cells
        }
        if not given:
            raise Refusal("There is no MTBF or failure rate.")
        (first, mtbf_hours), *others = given.items()
        for column, other_hours in others:
            if abs(other_hours / mtbf_hours - 1) > AGREEMENT:
                raise Refusal(
                    f"{quoted(self.layout.title(first))} gives an MTBF of {hours(mtbf_hours)}, but "
                    f"{quoted(self.layout.title(column))} gives {hours(other_hours)}. Keep one."
                )
            self.remarks.note(
                f"{quoted(self.layout.title(first))} was used, and "
                f"{quoted(self.layout.title(column))} agrees with it within {AGREEMENT:.0%}"
            )
        return mtbf_hours


def _folded(row: Row) -> list[tuple[int, str]]:
    return [(column, row.cells[column].strip().lower()) for column in row.filled()]
