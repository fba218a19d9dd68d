"""Text with commas, semicolons, tabs or bars between its cells."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from oos_core.errors import Refusal
from oos_core.inputs.files.grids import HEADER_WITHIN_ROWS, Grid, Row

# The comma comes last, as the other tables may hold decimal commas.
_SEPARATORS = {"\t": "TSV", ";": "CSV", "|": "CSV", ",": "CSV"}
_HEADER_WITHIN_CHARACTERS = 100_000


def delimited_grids(text: str) -> list[Grid]:
    """The text as each separator would split it."""
    grids = []
    for separator, container in _SEPARATORS.items():
        head: list[Row] = []
        # A wrong separator often trips over quotes. The right one does again when it is read.
        with suppress(Refusal):
            start = _split_rows(text[:_HEADER_WITHIN_CHARACTERS], separator)
            head.extend(islice(start, HEADER_WITHIN_ROWS))
        grids.append(Grid(container, head, _split_rows(text, separator), separator=separator))
    return grids


def _split_rows(text: str, separator: str) -> Iterator[Row]:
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
