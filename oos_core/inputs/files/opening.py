"""What every kind of table's file goes through before its rows are read."""

import re
from pathlib import Path

from oos_core.errors import Refusal
from oos_core.inputs.files.grids import Grid, Header
from oos_core.inputs.files.reading import MAX_ROWS
from oos_core.words import quoted

ZIP = b"PK\x03\x04"
MAX_FILE_BYTES = 10 * 2**20
MAX_LINE_LENGTH = 100_000

_UNSUPPORTED = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or has a password. Save it as plain xlsx or CSV",
    b"\x1f\x8b": "compressed with gzip. Unpack it first",
    b"%PDF": "a PDF. Copy its table to a spreadsheet, and save that as xlsx or CSV",
}
# The fence round text that was copied from a chat, and a remark above JSON that names no side.
_WRAPPING = re.compile(r"^```\w*$|\A//(?!.*(?:[Ww]est|WEST|\bW\b)).*", re.MULTILINE)


def load(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or "not a valid path"
        raise Refusal(
            f"The file {quoted(path.name or path)} cannot be read: {cause.lower()}. Check its path."
        ) from None


def check_content(content: bytes, kind: str, needed: str) -> None:
    if len(content) > MAX_FILE_BYTES:
        raise Refusal(
            f"A {kind} file may be at most {MAX_FILE_BYTES // 2**20} MB. Keep only {needed}."
        )
    for signature, what in _UNSUPPORTED.items():
        if content.startswith(signature):
            raise Refusal(f"The file is {what}.")


def unwrapped(text: str) -> str:
    return _WRAPPING.sub("", text)


def is_json(start: str) -> bool:
    return bool(re.match(r'\[\s*(?:[\[\]{]|$)|\{\s*["}]', start))


def check_lines(text: str, kind: str, expected: str) -> None:
    if text.count("\n") > MAX_ROWS:
        raise Refusal(f"A {kind} file may have at most {MAX_ROWS:,} lines. Keep only the table's.")
    if max(map(len, text.split("\n"))) > MAX_LINE_LENGTH:
        raise Refusal(f"A line may have at most {MAX_LINE_LENGTH:,} characters. {expected}")


def fit(grid: Grid, header: Header) -> tuple[bool, int, int]:
    """How well a separator suits the text. One that splits the header alone is part of a title."""
    width = len(header.row.cells)
    splits = width > 1 and any(len(row.cells) > 1 for row in grid.head if header.is_above(row))
    return splits, len(header.columns), width
