"""Text with commas, semicolons, tabs or bars between its cells."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from oos_core.errors import Refusal
from oos_core.inputs.files.headers import HEADER_WITHIN_ROWS, Header, Row

# The comma comes last, as the other tables may hold decimal commas.
SEPARATORS = {"\t": "TSV", ";": "CSV", "|": "CSV", ",": "CSV"}
_HEADER_WITHIN_CHARACTERS = 100_000


def find_separator(
    text: str, find: Callable[[Sequence[Row]], Header | None]
) -> tuple[str, Header] | None:
    """The separator with which `find` makes the most of the first rows, and its header."""
    found = []
    for separator in SEPARATORS:
        rows: list[Row] = []
        # A wrong separator often trips over quotes. The right one does again when it is read.
        with suppress(Refusal):
            for row in islice(
                split_rows(text[:_HEADER_WITHIN_CHARACTERS], separator), HEADER_WITHIN_ROWS
            ):
                rows.append(row)
        if header := find(rows):
            found.append((separator, header))
    return max(found, key=lambda pair: (len(pair[1].columns), len(pair[1].row.cells)), default=None)


def split_rows(text: str, separator: str) -> Iterator[Row]:
    # Being strict catches a stray quote, which would swallow rows. Padding after one is harmless.
    text = re.sub(rf'(?<!")" +(?=[{separator}\n])', '"', text)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            if "".join(cells).strip():
                yield Row(number, cells)
    except csv.Error:
        raise Refusal(
            f"Row {number + 1:,} has a quotation mark that does not close its cell, or a cell "
            "that is far too long. Mend the row, or save the file again."
        ) from None
