"""Tells a file's format from its content, and hands it to that format's reader."""

import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from oos_core.errors import Refusal
from oos_core.inputs.files import omm
from oos_core.inputs.files.decoding import decode
from oos_core.inputs.files.delimited import SEPARATORS, find_separator, split_rows
from oos_core.inputs.files.elements import read_elements
from oos_core.inputs.files.headers import Header, Row, find_header, implied_header
from oos_core.inputs.files.reading import MAX_ROWS, Reading
from oos_core.inputs.files.table import is_ucs, read_table
from oos_core.inputs.files.tle import is_tle, tle_sets
from oos_core.system.fleet import Fleet
from oos_core.words import quoted

MAX_FILE_BYTES = 10 * 2**20
MAX_LINE_LENGTH = 100_000

_UNSUPPORTED = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or has a password. Save it as plain xlsx or CSV",
    b"\x1f\x8b": "compressed with gzip. Unpack it first",
    b"%PDF": "a PDF. Copy its table to a spreadsheet, and save that as xlsx or CSV",
}
_EXPECTED = (
    "Give a table with the header “name,longitude,modules” (CSV, TSV or xlsx), TLEs, "
    "OMM (JSON, CSV or XML) or the UCS Satellite Database."
)


def read_fleet(source: str | os.PathLike[str] | bytes) -> Fleet:
    """Read a table, workbook, TLE, OMM or UCS file, given its path or its content as bytes.

    Raises `Refusal`, with the cause and the row, for anything that cannot be read for certain.

    >>> read_fleet(b"name,longitude\\nAmericas 1,75.2W").satellites[0].longitude_deg
    -75.2
    """
    return read_content(source if isinstance(source, bytes) else _load(Path(source)))


def read_content(content: bytes, roles: Sequence[str] | None = None) -> Fleet:
    """Read a file's content. `roles`, one for each of `Fleet.columns`, replace all guessing."""
    if len(content) > MAX_FILE_BYTES:
        raise Refusal(
            f"A fleet file may be at most {MAX_FILE_BYTES // 2**20} MB. "
            "Keep only the satellites that are served."
        )
    for signature, what in _UNSUPPORTED.items():
        if content.startswith(signature):
            raise Refusal(f"The file is {what}.")
    reading = Reading()
    if content.startswith(b"PK\x03\x04"):
        return reading.fleet(_read_workbook(content, reading))
    return reading.fleet(_read_text(decode(content, reading), reading))


def _load(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or "not a valid path"
        raise Refusal(
            f"The file {quoted(path.name or path)} cannot be read: {cause.lower()}. Check its path."
        ) from None


def _read_workbook(content: bytes, reading: Reading) -> str:
    from oos_core.inputs.files.workbook import find_sheet  # openpyxl is slow to import

    if not (sheet := find_sheet(content, reading)):
        raise Refusal(f"No visible sheet has a longitude column. {_EXPECTED}")
    return _read_rows(*sheet, reading)


def _read_text(text: str, reading: Reading) -> str:
    start = text.lstrip()[:1_000]
    if not start:
        raise Refusal(f"The file is empty. {_EXPECTED}")
    if re.match(r'\[\s*(?:[\[\]{]|$)|\{\s*["}]', start):
        read_elements(omm.json_sets(text), reading)
        return "OMM JSON"
    if re.match(r"<[?!]|<[\w:]+(?:\s+[\w:]+=|>\s*<|/>)", start):
        read_elements(omm.xml_sets(text), reading)
        return "OMM XML"
    if text.count("\n") > MAX_ROWS:
        raise Refusal(f"A fleet file may have at most {MAX_ROWS:,} lines. Keep only the fleet's.")
    if max(map(len, text.split("\n"))) > MAX_LINE_LENGTH:
        raise Refusal(f"A line may have at most {MAX_LINE_LENGTH:,} characters. {_EXPECTED}")
    table = find_separator(text, find_header)
    # A header with one known title may be only a name line, or the title of a list of TLEs.
    if (not table or len(table[1].columns) == 1) and is_tle(text):
        read_elements(tle_sets(text, reading), reading)
        return "TLE"
    if not (table := table or find_separator(text, implied_header)):
        first_line = start.partition("\n")[0]
        raise Refusal(
            f"No longitude column was found in the file, which starts {quoted(first_line)}. "
            f"{_EXPECTED}"
        )
    separator, header = table
    return _read_rows(header, split_rows(text, separator), reading, separator)


def _read_rows(header: Header, rows: Iterable[Row], reading: Reading, separator: str = "") -> str:
    container = SEPARATORS.get(separator, "xlsx")
    if "longitude" not in header.columns:
        read_elements(omm.table_sets(header, rows, separator), reading)
        return f"OMM {container}"
    read_table(header, rows, reading, separator)
    return "UCS Satellite Database" if is_ucs(header) else container
