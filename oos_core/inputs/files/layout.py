"""A table whose columns have roles."""

import html
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice

from oos_core.errors import Refusal
from oos_core.inputs.files.cells import clean_name, is_comment, is_longitude, without_footnotes
from oos_core.inputs.files.grids import MAX_COLUMNS, Grid, Header, Row, column_letters
from oos_core.inputs.files.headers import role_of
from oos_core.inputs.files.orbit_cells import class_is_geo, size_is_geo
from oos_core.inputs.files.reading import NOT_GEOSYNCHRONOUS, some
from oos_core.inputs.files.roles import ROLES
from oos_core.system.fleet import MAX_SATELLITES, Column

_EXAMPLE_LENGTH = 30
_TITLE_LENGTH = 100
_FOOTNOTE = re.compile(r"(?:[*†‡]+|\[\d+\]|sources?:|notes?:) ", re.IGNORECASE)
_DIGIT = re.compile(r"\d")


class Columns:
    """The rows under one header, and the role of each column."""

    known: Mapping[str, str]  # the roles, in words. Those that differ only after a "_" are rivals

    def __init__(self, grid: Grid, header: Header) -> None:
        self.grid = grid
        self.header = header
        self.header_place = grid.place(header.row) if header.row.number else "The keys"
        self.above: list[Row] = []
        self.rows: list[Row] = []
        self.roles = [""] * (max(header.row.filled(), default=0) + 1)
        self.used: dict[str, int] = {}  # each role's column, with one key for every longitude

    def load(self) -> None:
        for row in self.grid.rows:
            (self.rows if self.header.is_above(row) else self.above).append(row)

    def assign(self, column: int, role: str) -> None:
        self.roles += [""] * (column + 1 - len(self.roles))
        self.roles[column] = role
        if role:
            self.used.setdefault(role.partition("_")[0], column)

    def assign_all(self, roles: Sequence[str]) -> None:
        """Take the user's roles."""
        widest = max((len(row.cells) for row in self.rows), default=0) + self.header.implied
        if not len(self.roles) <= len(roles) <= min(max(widest, len(self.roles)), MAX_COLUMNS):
            raise Refusal(
                f"The table has {len(self.roles):,} columns, but {len(roles):,} roles were chosen. "
                "Load the file again."
            )
        if unknown := [role for role in roles if role and role not in self.known]:
            raise Refusal(f"A column cannot be read as {some(unknown)}. Choose another role.")
        for column, role in enumerate(roles):
            self.assign(column, role)
        for role in self.used:
            rivals = [i for i, each in enumerate(roles) if each.partition("_")[0] == role]
            if len(rivals) > 1:
                raise Refusal(
                    f"Only one column can be read as the {self.known[role]}; "
                    f"got {self.titles(rivals)}."
                )

    def title(self, column: int) -> str:
        title = clean_name(html.unescape(self.header.title(column)[:_TITLE_LENGTH]))
        return title or f"Column {column_letters(column)}"

    def titles(self, columns: Sequence[int]) -> str:
        return some([self.title(column) for column in columns])

    def title_of(self, role: str) -> str:
        return self.header.title(self.used[role]) if role in self.used else ""

    def value(self, row: Row, role: str) -> str:
        return value_at(row, self.used[role]) if role in self.used else ""

    def columns(self) -> tuple[Column, ...]:
        examples: dict[int, str] = {}
        for row in islice((row for row in self.rows if not self.is_comment(row)), 2_000):
            for column in row.filled():
                examples.setdefault(column, row.cells[column])
        return tuple(
            Column(self.title(column), role, _shortened(examples.get(column, "")))
            for column, role in enumerate(self.roles)
        )

    def is_comment(self, row: Row) -> bool:
        if self.grid.unit != "Row":
            return False
        if _FOOTNOTE.match(row.cells[0]):
            return not _DIGIT.search("".join(row.cells[1:]))
        return is_comment(row.cells[0])


class Layout(Columns):
    """A table of satellites."""

    known = ROLES

    def __init__(self, grid: Grid, header: Header) -> None:
        super().__init__(grid, header)
        self._reasons: dict[int, str] = {}

    def is_comment(self, row: Row) -> bool:
        # Files from `write_fleet` have cautions, and every row in them is a satellite.
        return "cautions" not in self.used and super().is_comment(row)

    def is_ucs(self) -> bool:
        return self._has_classes() and "of geo" in self.title_of("longitude").lower()

    def off_the_ring(self, row: Row) -> str:
        """Why the row is not geosynchronous, if it is not. A class counts for more than a size."""
        if row.number not in self._reasons:
            self._reasons[row.number] = self._off_the_ring(row)
        return self._reasons[row.number]

    def _off_the_ring(self, row: Row) -> str:
        orbit = self.value(row, "orbit")
        geo = class_is_geo(orbit) if orbit else None
        if geo is None and orbit and self._has_classes():
            return "an unknown class of orbit, where GEO is needed"
        for role in ("period", "altitude"):
            if geo is None and role in self.used:
                geo = size_is_geo(role, self.title_of(role)[:_TITLE_LENGTH], self.value(row, role))
        return NOT_GEOSYNCHRONOUS if geo is False else ""

    @cached_property
    def placed(self) -> list[tuple[Row, str]]:
        """The rows that put a satellite on the ring, each with its longitude as written."""
        return list(islice(self._placed(), MAX_SATELLITES))

    def _placed(self) -> Iterator[tuple[Row, str]]:
        for row in self.rows:
            if (
                _DIGIT.search(row.cell(self.used["longitude"]))
                and not self.is_comment(row)
                and not self.off_the_ring(row)
                and is_longitude(longitude := self.value(row, "longitude"))
            ):
                yield row, longitude

    def _has_classes(self) -> bool:
        """Whether the orbit column's title promises a class, where "Type" may hold anything."""
        return role_of(self.title_of("orbit"))[0] == "orbit"


def value_at(row: Row, column: int) -> str:
    cell = row.cell(column)
    return cell and without_footnotes(clean_name(cell))


def _shortened(cell: str) -> str:
    text = clean_name(cell)
    return text if len(text) <= _EXAMPLE_LENGTH else f"{text[: _EXAMPLE_LENGTH - 1]}…"
