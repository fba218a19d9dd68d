"""CSV for download, in which text stays text when a spreadsheet opens it."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

# Apostrophes already there count too, so that taking one off always undoes the guard.
_FORMULA = re.compile(r"['\s]*[=+\-@]")


def to_csv(rows: Iterable[Sequence[str | float | None]]) -> str:
    """Numbers in full, None as an empty cell, and an apostrophe before text like a formula."""
    text = io.StringIO()
    csv.writer(text).writerows(
        [f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell for cell in row]
        for row in rows
    )
    return text.getvalue()


def csv_bytes(text: str) -> bytes:
    """The byte-order mark tells Excel that a file is UTF-8; plain ASCII needs none."""
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", errors="replace")


def unguarded(cell: str) -> str:
    """The text that `to_csv` was given for this cell."""
    return cell.removeprefix("'") if _FORMULA.match(cell) else cell
