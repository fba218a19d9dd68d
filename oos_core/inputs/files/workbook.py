"""The sheet of an xlsx workbook that holds the fleet."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, islice
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils.escape import unescape

from oos_core.errors import Refusal
from oos_core.inputs.files.cells import MAX_CELL_LENGTH
from oos_core.inputs.files.headers import (
    HEADER_WITHIN_ROWS,
    MAX_COLUMNS,
    Header,
    Row,
    find_header,
    implied_header,
)
from oos_core.inputs.files.reading import Reading
from oos_core.inputs.files.workbook_guard import guarded, too_large
from oos_core.words import exact, quoted

MAX_SHEETS = 50
MAX_CELLS = 2_000_000  # counting the empty ones above and to the left of any that is used

# It warns of features that it would lose on saving, and nothing is saved.
warnings.filterwarnings("ignore", module=r"openpyxl\.")


def find_sheet(content: bytes, reading: Reading) -> tuple[Header, Iterator[Row]] | None:
    """The first visible sheet with a header or, failing that, with names and longitudes."""
    with _refusing_damage():
        book = load_workbook(guarded(content), read_only=True, data_only=True, keep_links=False)
    sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    if len(sheets) > MAX_SHEETS:
        raise too_large(f"has more than {MAX_SHEETS} sheets")
    budget = _Budget()
    rows = {sheet.title: _rows(sheet, budget) for sheet in sheets}
    heads = {title: list(islice(rest, HEADER_WITHIN_ROWS)) for title, rest in rows.items()}
    for find in (find_header, implied_header):
        found = {title: header for title, head in heads.items() if (header := find(head))}
        if found:
            # A sheet of notes may mention longitudes too, but it has no column of names.
            title = max(found, key=lambda each: "name" in found[each].columns)
            if others := [each for each, head in heads.items() if head and each != title]:
                reading.note(f"The sheet {quoted(title)} was read, and not", *others)
            return found[title], chain(heads[title], rows[title])
    return None


class _Budget:
    """What all the sheets together may still use."""

    cells = MAX_CELLS


def _rows(sheet: Any, budget: _Budget) -> Iterator[Row]:
    with _refusing_damage():
        sheet.reset_dimensions()  # the declared size may be wrong, or the whole grid
        for number, values in enumerate(sheet.values, 1):
            budget.cells -= len(values) + 1
            if budget.cells < 0:
                raise too_large(f"spreads over more than {MAX_CELLS:,} cells")
            cells = [_text(value) for value in values[:MAX_COLUMNS]]
            if "".join(cells).strip():
                yield Row(number, cells)


def _text(value: object) -> str:
    if isinstance(value, float):
        return exact(value)
    return "" if value is None else unescape(str(value)[:MAX_CELL_LENGTH])


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except Exception as error:  # zipfile and openpyxl raise a dozen kinds on a damaged file
        for cause in (error, error.__cause__):  # openpyxl wraps a ValueError in another
            if isinstance(cause, Refusal):
                raise cause from None
        raise Refusal(
            "The file is a zip archive, but not an xlsx workbook, or it is damaged or cut short. "
            "Unpack it, or save it again as xlsx or CSV."
        ) from error
