"""Orbit Mean-Elements Messages, as CelesTrak and Space-Track write them."""

import json
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException, ElementTree
from sgp4.api import WGS72, Satrec

from oos_core.errors import Refusal
from oos_core.inputs.files.cells import clean_name, parse_number
from oos_core.inputs.files.elements import MINUTES_PER_DAY, ElementSet
from oos_core.inputs.files.headers import MAX_COLUMNS, Header, Row
from oos_core.inputs.files.reading import MAX_ROWS, located
from oos_core.words import quoted

MAX_XML_TAGS = 1_000_000

_SGP4_DAY_ZERO = datetime(1949, 12, 31, tzinfo=UTC)
_LIMITS = {
    "ECCENTRICITY": (0, 1),
    "ARG_OF_PERICENTER": (-360, 360),
    "INCLINATION": (0, 180),
    "MEAN_ANOMALY": (-360, 360),
    "MEAN_MOTION": (0, 100),
    "RA_OF_ASC_NODE": (-360, 360),
}
_CONVENTIONS = {"CENTER_NAME": "EARTH", "REF_FRAME": "TEME", "TIME_SYSTEM": "UTC"}


def json_sets(text: str) -> Iterator[ElementSet]:
    if text.count("{") + text.count("[") > MAX_ROWS:
        raise Refusal(f"JSON may have at most {MAX_ROWS:,} records. Keep only the fleet's.")
    try:
        # CelesTrak writes numbers, and Space-Track writes them as text.
        records = json.loads(text, parse_float=str, parse_int=str, parse_constant=str)
    except json.JSONDecodeError as error:
        raise Refusal(
            f"The JSON is damaged or cut short at line {error.lineno:,}, column {error.colno:,}. "
            "Download it again."
        ) from None
    except RecursionError:
        raise Refusal("The JSON is nested too deeply to be a list of OMM records.") from None
    for number, record in enumerate(records if isinstance(records, list) else [records], 1):
        if not isinstance(record, dict):
            raise Refusal(f"Record {number:,} must be an OMM record in braces.")
        fields = {_keyword(key): value for key, value in record.items() if isinstance(value, str)}
        yield _element_set(f"Record {number:,}", fields)


def xml_sets(text: str) -> Iterator[ElementSet]:
    if text.count("<") > MAX_XML_TAGS:
        raise Refusal(f"XML may have at most {MAX_XML_TAGS:,} tags. Keep only the fleet's records.")
    if re.match(r"\s*<(?:!doctype )?html", text, re.IGNORECASE):
        raise Refusal("This is a web page, not a fleet file. Download the raw data instead.")
    # Each tag repeats its namespace in memory, so a very long one is a bomb.
    if re.search(r"""xmlns(?::[^\s=:]*+)?\s*+=\s*+(?:"[^"]{300}|'[^']{300})""", text):
        raise Refusal("The XML has a namespace that is too long for OMM. Download it again.")
    try:
        root = ElementTree.fromstring(text.lstrip(), forbid_dtd=True)
    except DefusedXmlException:
        raise Refusal("XML with a DOCTYPE or entities is not read. Remove them.") from None
    except ParseError as error:
        raise Refusal(
            f"The XML is damaged or cut short at line {error.position[0]:,}. Download it again."
        ) from None
    records: list[dict[str, str]] = []
    for element in root.iter():
        keyword = _keyword(element.tag.rpartition("}")[2])
        if keyword == "SEGMENT":
            records.append({})
        elif records:
            records[-1][keyword] = element.text or ""
    if not records:
        raise Refusal("The XML holds no OMM records. Save a table as CSV or xlsx instead.")
    for number, fields in enumerate(records, 1):
        yield _element_set(f"Record {number:,}", fields)


def table_sets(header: Header, rows: Iterable[Row], separator: str = "") -> Iterator[ElementSet]:
    keywords = [_keyword(cell) for cell in header.row.cells[:MAX_COLUMNS]]
    width = max(index for index, keyword in enumerate(keywords) if keyword) + 1
    for number, cells in rows:
        if number <= header.row.number or cells == header.row.cells or cells[0].startswith("#"):
            continue
        # A workbook leaves out the empty cells that end a row, but a download never does.
        if separator and (len(cells) < width or "".join(cells[width:]).strip()):
            raise Refusal(
                f"Row {number:,} does not have the header's {width} cells, so it is cut short "
                "or has a stray separator. Download the file again."
            )
        yield _element_set(f"Row {number:,}", dict(zip(keywords, cells, strict=False)))


def _keyword(title: str) -> str:
    return "_".join(title.upper().replace("-", " ").split())


def _element_set(place: str, fields: Mapping[str, str]) -> ElementSet:
    with located(place):
        for keyword in ("EPOCH", *_LIMITS):
            if not fields.get(keyword, "").strip():
                raise Refusal(f"An OMM record needs {keyword}. Download it with every field.")
        for keyword, expected in _CONVENTIONS.items():
            if clean_name(fields.get(keyword, "")).upper() not in ("", expected):
                raise Refusal(f"{keyword} must be {expected}; got {quoted(fields[keyword])}.")
        values = {keyword: parse_number(fields[keyword]) for keyword in _LIMITS}
        for keyword, (low, high) in _LIMITS.items():
            if not low <= values[keyword] <= high:
                raise Refusal(
                    f"{keyword} must be a number from {low} to {high}; "
                    f"got {quoted(fields[keyword])}."
                )
        epoch_days = (_epoch(fields["EPOCH"]) - _SGP4_DAY_ZERO) / timedelta(days=1)
    # sgp4.omm would insist on drag and bookkeeping fields, which do not matter at the epoch.
    orbit = Satrec()
    orbit.sgp4init(
        *(WGS72, "i", 0, epoch_days, 0.0, 0.0, 0.0),
        values["ECCENTRICITY"],
        math.radians(values["ARG_OF_PERICENTER"]),
        math.radians(values["INCLINATION"]),
        math.radians(values["MEAN_ANOMALY"]),
        values["MEAN_MOTION"] * math.tau / MINUTES_PER_DAY,
        math.radians(values["RA_OF_ASC_NODE"]),
    )
    name, number = (clean_name(fields.get(key, "")) for key in ("OBJECT_NAME", "NORAD_CAT_ID"))
    return ElementSet(place, name, number, orbit)


def _epoch(text: str) -> datetime:
    stamp = clean_name(text).upper().removesuffix("UTC").strip().replace("/", "-")
    # The Earth turns a quarter of a degree a minute, so an epoch must keep its seconds.
    if match := re.fullmatch(r"((?:19|20)\d\d-(?:\d\d-\d\d|\d{3}))[T ](\d\d:\d\d:\d\d.*)", stamp):
        with suppress(ValueError):
            day = match[1]
            if day.count("-") == 1:  # the standard also allows the day of the year
                day = datetime.strptime(day, "%Y-%j").date().isoformat()
            epoch = datetime.fromisoformat(f"{day}T{match[2]}")
            return epoch if epoch.tzinfo else epoch.replace(tzinfo=UTC)
    raise Refusal(
        f"EPOCH must be a time to the second, such as 2026-04-26T21:47:38.6; got {quoted(text)}. "
        "Spreadsheets change it on saving, so load the file as it was downloaded."
    )
