"""Which row of a table is its header, and what each column holds."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from oos_core.errors import Refusal
from oos_core.inputs.files.cells import parse_longitude

HEADER_WITHIN_ROWS = 50
MAX_COLUMNS = 256

# Each role's titles, the preferred first, without units, filler words or spaces.
_TITLES = {
    "name": "name namealternatenames currentofficialname objectname satname satellite satellites "
    "spacecraft sat object satellit nom nombre nome label id",
    "longitude": "longitude lon long lng longitud longitudine langengrad lange "
    "otherlongitude slot position location",
    "modules": "modules module modulecount modulescount nmodules modulesper modulos moduli",
    "operator": "operator operatorowner owneroperator operatorname owner operateur operador "
    "betreiber",
    "side": "hemisphere direction dir ew eastwest",
    "inclination": "inclination incl",
    "orbit": "classorbit orbitclass",
    "cautions": "cautions",
    "mean_motion": "meanmotion",
}
_ROLES = {
    title: (role, rank)
    for role, titles in _TITLES.items()
    for rank, title in enumerate(titles.split())
}
_FILLER = re.compile(
    r"\b(?:of|in|the|to|no|num|number|deg|degs|degrees?|rad|radians|e|w|east|west|positive|"
    r"negative|geo|orbital|nominal|sub|satellite|sat|spacecraft)\b"
)
# A sign that is said of a side, and not a hyphen, a dash or part of a range.
_SIGN = re.compile(
    r"positive|negative|plus|minus|\+(?![\d/])"
    r"|(?<=[(\[=,;]) ?-(?![\d/])|(?<!\w)-(?=[ew]| ?=)|\b-(?![\w ])"
)
_NUMBER_CELL = re.compile(r"(?:^|[,;|\t]) ?[+-]?\d")
_NOT_A_PLACE = re.compile(r"node|peri|drift|rate|toler|error|box|offset|change|delta|site|station")


class Row(NamedTuple):
    """A row that is not empty, numbered as a spreadsheet shows it."""

    number: int
    cells: list[str]


@dataclass(frozen=True)
class Header:
    """A table's titles, and for each role the columns that fit it best."""

    row: Row
    columns: dict[str, list[int]]
    implied: bool = False  # the table has no header, and `row` is its first satellite

    def title(self, role: str) -> str:
        return "" if self.implied else self.row.cells[self.columns[role][0]]


def find_header(rows: Sequence[Row]) -> Header | None:
    """The row with the most known titles, among those that can place a satellite."""
    headers = (Header(row, _columns(row.cells)) for row in rows)
    usable = (
        each
        for each in headers
        if each.columns.keys() & {"longitude", "mean_motion"}
        # "Slot 1, 75.2" is a satellite, though its name is a title.
        and (len(each.columns) > 1 or not any(map(_NUMBER_CELL.search, each.row.cells)))
    )
    return max(usable, key=lambda header: len(header.columns), default=None)


def implied_header(rows: Sequence[Row]) -> Header | None:
    """Name, longitude and modules, if the first row with several cells looks like them."""
    for row in rows:
        filled = [index for index, cell in enumerate(row.cells) if cell.strip()]
        if len(filled) > 1:
            first = filled[0]
            name, longitude = row.cells[first : first + 2]
            if filled[-1] > first + 2 or is_longitude(name) or not is_longitude(longitude):
                return None
            columns = {"name": [first], "longitude": [first + 1], "modules": [first + 2]}
            return Header(row, columns, implied=True)
    return None


def is_longitude(cell: str) -> bool:
    try:
        parse_longitude(cell)
    except Refusal:
        return False
    return True


def counts_west(title: str) -> bool:
    """Whether a title such as "Longitude (°W)" or "Lon (+W/-E)" makes west positive."""
    words = re.sub(r"\b(?:ouest|oeste|ovest)\b", "west", _words(title))
    sides = re.findall(r"\b(?:deg)?([ew])(?:[ae]st(?:ern|ward)?)?\b", words)
    signs = _SIGN.findall(words)
    if sides and signs:
        return (sides[-1] == "w") == (signs[-1] in ("positive", "plus", "+"))
    return set(sides) == {"w"}


def _columns(cells: Sequence[str]) -> dict[str, list[int]]:
    fits = sorted(
        (*fit, index) for index, cell in enumerate(cells[:MAX_COLUMNS]) if (fit := _role(cell))
    )
    best: dict[str, int] = {}
    columns: dict[str, list[int]] = {}
    for role, rank, index in fits:
        if best.setdefault(role, rank) == rank:
            columns.setdefault(role, []).append(index)
    return columns


def _role(title: str) -> tuple[str, int] | None:
    if not 0 < len(title) <= 100:
        return None
    words = re.sub(r"[^a-z]+", " ", re.split(r"[(\[]", _words(title))[0])
    whole = _ROLES.get(words.replace(" ", ""))
    essence = _FILLER.sub("", words).replace(" ", "").removesuffix("dege").removesuffix("degw")
    if re.search(r"\blongitude\b", words) and not _NOT_A_PLACE.search(words):
        return whole or _ROLES.get(essence, _ROLES["otherlongitude"])
    return whole or _ROLES.get(essence)


def _words(title: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|[_º]", " ", title).replace("−", "-")
    return re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spaced)).lower()
