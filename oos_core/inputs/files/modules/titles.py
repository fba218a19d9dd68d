"""Which row of a module table is its header, and what each title says."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from oos_core.inputs.files.grids import MAX_COLUMNS, Header, Row
from oos_core.inputs.files.modules.units import Unit, plain, unit_of

# What follows a "_" is a unit, which takes the place of any in the title.
ROLES = {
    "name": "name",
    "modules": "modules in the whole fleet",
    "each": "modules on each satellite",
    "mtbf": "MTBF",
    "mtbf_hours": "MTBF, in hours",
    "mtbf_years": "MTBF, in years",
    "rate": "failure rate",
    "rate_fit": "failure rate, in FIT",
    "rate_fpmh": "failures in a million hours",
    "rate_/ year": "failures a year",
    "rate_/ hour": "failures an hour",
    "repair": "repair time",
    "repair_hours": "repair time, in hours",
    "repair_days": "repair time, in days",
    "mass": "mass of one",
    "mass_kg": "mass of one, in kg",
    "mass_lb": "mass of one, in lb",
    "cost": "cost of a slot for a year",
    "stock": "stock",
}
KINDS = {"mtbf": "time", "rate": "rate", "repair": "time", "mass": "mass", "cost": "money"}
KINDS |= dict.fromkeys(("modules", "each", "stock"), "count")

_THING = r"(?:module|part|item|component|equipment|unit|assembly|lru|oru|spare)"
_NAMES = [
    re.compile(pattern)
    for pattern in (
        r"name",
        rf"(?:{_THING}|type) (?:name|type)|(?:name|type|kind) of {_THING}|nom|nombre",
        rf"{_THING}|type|kind|bauteil|komponente|composant",
        rf"(?:{_THING} )?(?:description|designation|nomenclature)|bezeichnung|label",
        rf"{_THING} (?:no|number|id|#)|p / n|pn|id|key|subsystem",
    )
]
_COUNT = r"qty|quantity|quantities|count|number|modules|units|installed|population|anzahl|quantite"
# The words that give a role, in the order that they are tried.
_HEADS = {
    role: re.compile(rf"(?<![a-z])(?:{words})(?![a-z])")
    for role, words in {
        "mtbf": r"m ?t ?[bt] ?f|mean time (?:between|to|before) failures?",
        "rate": r"(?:failure|fail|hazard|fit) rates?|failures in time|failures|lambda|λ ?p?"
        r"|fits?|fpmh|fpbh|fr|ausfallrate|^rate|^reliability(?= fit| fpmh)",
        "repair": r"mttr|mean time to repair|time to (?:repair|replace)"
        r"|(?:repair|replacement|swap) (?:time|duration)|repair(?! cost| rate)",
        "mass": r"mass|weight|wt|masse|gewicht",
        "cost": r"(?:holding |slot )?costs?|price|kosten|preis|cout|prix",
        "stock": rf"(?:(?:{_COUNT}) )?(?:(?:in |of )?(?:stock|spares)|on hand|inventory)"
        rf"(?: (?!number)(?:level|held|{_COUNT}))?|spare (?:{_COUNT})",
        "modules": rf"{_COUNT}|^no(?= of| /)|^n(?= /|$| modules)|^(?=/ (?:sat|spacecraft))",
    }.items()
}
PER_SATELLITE = re.compile(
    r"(?:/|\b(?:on|for) each|\beach) (?:satellite|sat|spacecraft|s / c|sc|vehicle|bus)\b"
)
_TOTAL = re.compile(
    r"(?:/ |\b(?:in )?(?:the )?(?:whole )?)(?:totals?|extended|ext|fleet|system|sum|overall|"
    r"combined|line|constellation)\b"
)
_OF_ONE = re.compile(rf"(?:/ )?\b(?:{_THING}|slot|piece|each|ea|one)\b")
_FILLER = re.compile(
    r"\b(?:in|of|the|mean|average|avg|predicted|estimated|est|nominal|assumed|dry|depot)\b"
)


class Title(NamedTuple):
    role: str = ""
    rank: int = 0  # among its role's titles, the least is preferred
    unit: Unit | None = None  # None if some of its words are not understood
    total: bool = False  # for all the modules of a type, and not for one


@lru_cache(maxsize=1_024)
def _title_of(title: str) -> Title:
    words = plain(re.sub(r"\[\d\]|(?:@|\bat) ?[-+]?\d+ ?°? ?C\b", "", title))
    for rank, pattern in enumerate(_NAMES):
        if pattern.fullmatch(words):
            return Title("name", rank, Unit())
    role = next((role for role, head in _HEADS.items() if head.search(words)), "")
    if not role:
        return Title()
    if role == "rate":
        words = re.sub(r"\bin (?:a )?(?=10|1e|[mb]illion)", "/ ", words)
    rest, each = PER_SATELLITE.subn(" ", _HEADS[role].sub(" ", words))
    rest, total = _TOTAL.subn(" ", rest)
    rest, of_one = _OF_ONE.subn(" ", rest)
    rest = " ".join(_FILLER.sub(" ", rest).split())
    if role in ("mtbf", "mass") and "/" in title:
        rest = rest.removeprefix("/ ")  # as in "Mass / kg"
    if role == "rate" and (named := re.search(r"\b(?:fits?|fp[mb]h)\b|failures in time", words)):
        unit = unit_of(named[0].replace("failures in time", "fit"))
        unit = unit if not rest or unit_of(rest) == unit else None
    else:
        unit = unit_of(rest, money=role == "cost")
    if unit and unit.kind not in ("", KINDS[role]):
        unit = None
    if role == "modules":
        # "Part count" is a count, but "Qty per unit" is of something else.
        unit = None if of_one and "/" in PER_SATELLITE.sub("", words) else unit
        return Title("each", 0, unit) if each else Title(role, not total, unit)
    if role == "stock":
        return Title(role, 0, None if each else unit)
    # A yearly cost is the one that is wanted, where a price is only the nearest thing.
    rank = (not of_one) + 2 * (role == "cost" and "/ y" not in rest)
    return Title(role, rank, unit, total=bool(total or each))


def title_of(title: str) -> Title:
    return _title_of(title) if 0 < len(title) <= 100 else Title()


def columns_of(titles: Sequence[str]) -> dict[str, list[int]]:
    """Every column whose title suggests each role."""
    columns: dict[str, list[int]] = {}
    for column, title in enumerate(titles[:MAX_COLUMNS]):
        if role := title_of(title.strip()).role:
            columns.setdefault(role, []).append(column)
    return columns


def find_header(rows: Sequence[Row]) -> Header | None:
    """The first row that titles how often modules fail and their count, or else anything more."""
    first = None
    for row in rows:
        columns = columns_of(row.cells)
        if len(columns) > 1 and columns.keys() & {"mtbf", "rate"} and not _has_number(row):
            if columns.keys() & {"modules", "each"}:
                return Header(row, columns)
            first = first or Header(row, columns)
        elif first and _has_number(row):
            break
    return first


def any_header(rows: Sequence[Row]) -> Header | None:
    """The likeliest start of a table whose titles are not known, or which has none."""
    wide = [row for row in rows if len(row.filled()) > 1]
    first = next(filter(_has_number, wide), None)
    above = [row for row in wide if not first or row.number < first.number]
    if headers := [Header(row, columns_of(row.cells)) for row in above]:
        return max(headers, key=lambda header: (len(header.columns), len(header.row.filled())))
    return Header(first, {}, implied=True) if first else None


def _has_number(row: Row) -> bool:
    """Other than a year, which may title a column."""
    cells = row.cells[:MAX_COLUMNS]
    return any(re.fullmatch(r"(?!20\d\d$)\d[\d.,]*", cell.strip()) for cell in cells)
