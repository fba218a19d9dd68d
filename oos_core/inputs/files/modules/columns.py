"""What each column of a module table holds, and in which unit."""

import re
from collections.abc import Sequence
from functools import cached_property

from oos_core.errors import Refusal
from oos_core.inputs.files.cells import clean_name
from oos_core.inputs.files.grids import MAX_COLUMNS, Grid, Header, Row
from oos_core.inputs.files.layout import Columns
from oos_core.inputs.files.modules.titles import KINDS, PER_SATELLITE, ROLES, Title, title_of
from oos_core.inputs.files.modules.units import Unit, plain, unit_in, unit_of
from oos_core.inputs.files.reading import Remarks
from oos_core.words import quoted

MAX_TABLE_ROWS = 2_000  # with headings and remarks
MAX_TABLE_CELLS = 30_000  # that are filled; twenty empty ones count as one
_NEEDED = {
    ("name",): "the types' names. Title one “name”",
    ("modules", "each"): "how many modules there are. Title one “modules” or “per satellite”",
    ("mtbf", "rate"): "how often they fail. Title one “MTBF (h)”, “FIT” or “failures a year”",
}
_RULE = re.compile(r"[-=: ]{3,}+")  # a line drawn across the table
_LETTER = re.compile(r"[^\W\d_]")


class ModuleColumns(Columns):
    known = ROLES

    def __init__(self, grid: Grid, header: Header, remarks: Remarks) -> None:
        super().__init__(grid, header)
        self.remarks = remarks
        self.chosen = False  # whether the roles are the user's
        self.unused: list[int] = []
        self.units: dict[int, Unit] = {}  # of the columns of numbers
        self.unit_columns: dict[int, int] = {}  # for a column, the next one if that has its units
        self.second_opinions: list[tuple[str, int]] = []  # further columns of MTBFs or of rates
        self._more: dict[int, str] = {}  # what a second row of the header adds to a title

    def load(self) -> None:
        cells = 0
        for row in self.grid.rows:
            if self.header.is_above(row):
                self.rows += [row] * (not _RULE.fullmatch("".join(row.cells)))
            elif row.number < self.header.row.number:
                self.above.append(row)
            cells += len(row.filled()) + len(row.cells) // 20
            if len(self.rows) > MAX_TABLE_ROWS or cells > MAX_TABLE_CELLS:
                raise Refusal(
                    f"The table has over {MAX_TABLE_ROWS:,} rows or {MAX_TABLE_CELLS:,} cells. "
                    "Keep one row for each type, and only the columns that are needed."
                )
        if self.header.implied:
            return
        if self.rows and self._holds_units(self.rows[0]):
            self._more = dict(enumerate(self.rows.pop(0).cells))
        if self.above and self.above[-1].number == self.header.row.number - 1:
            for column, cell in enumerate(self.above[-1].cells[1:MAX_COLUMNS], 1):
                if re.fullmatch(r"totals?|unit|each", cell.strip().lower()):
                    self._more[column] = f"{self._more.get(column, '')} {cell}"

    def _holds_units(self, row: Row) -> bool:
        numeric = [i for role, each in self.header.columns.items() if role != "name" for i in each]
        cells = [plain(row.cell(column)[:100]) for column in numeric]
        if self.grid.unit != "Row" or any(re.match(r"\d(?!0 ?\^|0* ?/)", cell) for cell in cells):
            return False
        # Words under nothing but numbers' titles are units, whether or not they are known.
        if row.filled() != [0] and set(row.filled()) <= set(numeric) and any(cells):
            return True
        return any(cell and (unit_of(cell) or PER_SATELLITE.search(cell)) for cell in cells)

    def title(self, column: int) -> str:
        more = clean_name(self._more.get(column, "")[:40]).strip("-–[]() ")
        title = super().title(column)
        if not more or column in self.header.columns.get("name", ()):
            return title
        repeated = unit_in(more) and unit_in(more) == title_of(title).unit
        return title if repeated else f"{title} ({more})"

    def said(self, column: int) -> Title:
        return title_of(self.title(column))

    def cells(self, column: int) -> list[str]:
        return self._cells.get(column, [])

    @cached_property
    def _cells(self) -> dict[int, list[str]]:
        cells: dict[int, list[str]] = {}
        for row in self.rows:
            for column in () if self.is_comment(row) else row.filled():
                if text := clean_name(row.cells[column]):
                    cells.setdefault(column, []).append(text)
        return cells

    def choose(self, roles: Sequence[str] | None) -> None:
        """Take the user's roles, or else go by the titles."""
        self.chosen = roles is not None
        if roles is None:
            self._guess()
        else:
            self.assign_all(roles)
        for group, what in _NEEDED.items():
            if not self.used.keys() & group:
                raise Refusal(
                    f"No column among {self.titles(range(len(self.roles)))} gives {what}."
                )
        for role, column in (*self.used.items(), *self.second_opinions):
            if role != "name":
                self.units[column] = self._unit(role, column)
                if self._is_of_units(column + 1, role):
                    self.unit_columns[column] = column + 1
        taken = {*self.used.values(), *self.units, *self.unit_columns.values()}
        self.unused = [i for i in range(len(self.roles)) if i not in taken and self.cells(i)]
        if self.unused:
            self.unused.sort(key=lambda column: not self.said(column).role)
            self.remarks.note("Columns that were not used", *map(self.title, self.unused))

    def _unit(self, role: str, column: int) -> Unit:
        said, stated = self.said(column), self.roles[column].partition("_")[2]
        if stated:
            return unit_of(stated) or Unit()
        if self.chosen and KINDS[role] == "count":
            return Unit()
        if said.role == role and said.unit:
            return said.unit
        unit = _unit_within(self.title(column), role)
        if not self.chosen or not unit or unit.kind not in ("", KINDS[role]):
            raise Refusal(
                f"The unit in {quoted(self.title(column))} is not known for the {ROLES[role]}. "
                "Use hours, days, years, FIT, per 10⁶ h, a year, kg or lb."
            )
        return unit

    def _is_of_units(self, column: int, role: str) -> bool:
        if column >= len(self.roles) or self.roles[column] or KINDS[role] == "count":
            return False
        cells = self.cells(column)
        titled = re.search(r"\b(?:units?|uom|currency)$", plain(self.title(column)))
        kinds = {unit.kind if unit else "" for unit in map(unit_in, cells)}
        return bool(cells) and "count" not in kinds and bool(titled or kinds == {KINDS[role]})

    def _guess(self) -> None:
        if self.header.implied:
            raise Refusal("The table has no header. Start it with one, as in “name,modules,mtbf”.")
        found: dict[str, list[int]] = {}
        for column in range(len(self.roles)):
            if self.cells(column) or not self.rows:
                found.setdefault(self.said(column).role, []).append(column)
        for role in KINDS:
            timed = role == "rate" and "mtbf" in self.used
            self._pick(role, found.get(role, []), optional=timed)
        for role in ("mtbf", "rate"):
            if role in found and not self.used.keys() & {"mtbf", "rate"}:
                self.assign(found[role][0], role)  # to be refused for its unit
        for role in ("modules", "each"):
            titled = [column for column in found.get(role, []) if self.said(column).unit]
            if titled and not self.used.keys() & {"modules", "each"}:
                self.assign(titled[0], role)  # to be refused for a cell that is no number
        if "modules" in self.used:
            self._check_counts(self.used["modules"])
        self._pick_name(found)

    def _check_counts(self, column: int) -> None:
        cells = self.cells(column)
        in_turn = len(cells) > 1 and cells == [str(i + 1) for i in range(len(cells))]
        if in_turn and plain(self.title(column)) in ("number", "n"):
            raise Refusal(
                f"{quoted(self.title(column))} may only number the rows. If it counts modules, "
                "title it “modules” or “per satellite”."
            )

    def _pick(self, role: str, columns: list[int], *, optional: bool) -> None:
        """Several MTBFs or rates are checked against each other. Other rivals are refused."""
        said = {column: self.said(column) for column in columns}
        clear = [
            column
            for column, title in said.items()
            if title.unit and not title.total
            # "Units" may hold hours and years, and a bare rate adds nothing to an MTBF.
            if any(re.search(r"\d", cell) for cell in self.cells(column) or "0")
            if not optional or title.unit.kind or _has_units(self.cells(column))
        ]
        if not clear and not optional:
            for column, title in said.items():
                if title.total and title.unit:
                    raise Refusal(
                        f"{quoted(self.title(column))} seems to be for several modules together. "
                        f"Give the {ROLES[role].removesuffix(' of one')} of one module, or "
                        "take the column out."
                    )
                if title_of(re.split(r"[(\[]", self.title(column))[0].strip()).unit:
                    clear += [column] * (title.unit is None)  # to be refused for its unit
        if not clear:
            return
        best = [each for each in clear if said[each].rank == min(said[i].rank for i in clear)]
        self.assign(best[0], role)
        if role in ("mtbf", "rate"):
            self.second_opinions += [(role, column) for column in best[1:]]
        elif len(best) > 1:
            raise Refusal(f"{self.titles(best)} could each be the {ROLES[role]}. Keep one.")

    def _pick_name(self, found: dict[str, list[int]]) -> None:
        def unfit(column: int) -> tuple[bool, bool, bool, int]:
            """An "Item" may be only a row's number, and a "Type" a class of several."""
            cells, rank = self.cells(column), self.said(column).rank
            words = 2 * sum(map(bool, map(_LETTER.search, cells))) > len(cells)
            words = words and not all(map(unit_in, cells))
            return rank > 0, not words, len(set(cells)) < len(cells), rank

        if "name" in found:
            self.assign(min(found["name"], key=unfit), "name")
        elif texts := [each for each in found.get("", []) if not unfit(each)[1]]:
            self.assign(texts[0], "name")
            self.remarks.note("The names were taken from", self.title(texts[0]))


def _unit_within(title: str, role: str) -> Unit | None:
    """Whatever else a title says, a unit may stand in its brackets or among its words."""
    if bracketed := re.search(r"[(\[](.*)[)\]]", title):
        return unit_of(plain(bracketed[1]), money=role == "cost")
    words = plain(title).split()
    spans = (words[i : i + size] for size in (4, 3, 2, 1) for i in range(len(words)))
    units = (unit_of(" ".join(span), money=role == "cost") for span in spans)
    return next((unit for unit in units if unit and unit.kind == KINDS[role]), Unit())


def _has_units(cells: Sequence[str]) -> bool:
    return any(re.search(r"\d ?(?![eE][-+\d])[A-Za-z/]", cell) for cell in cells)
