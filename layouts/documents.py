"""What a review takes away: a report to read and a workbook to reuse."""

import datetime
import io
from collections.abc import Sequence
from functools import cache

from layouts.page import ASSETS
from layouts.panel import Panel
from layouts.render import render
from oos_core.reporting.tables import Facts, Table

_STYLESHEETS = ("base.css", "results.css", "report.css")
# Nobody would type a longer one, and a part of a link may open another design.
_LONGEST_PRINTED_LINK = 300
_WIDEST_COLUMN = 85  # characters


def report(
    title: str,
    address: str,
    answer: str,
    inputs: Facts,
    panels: Sequence[Panel],
    satellites: Table | None,
) -> str:
    """One HTML file that needs nothing else."""
    return render(
        "report",
        stylesheet="".join((ASSETS / name).read_text("utf-8") for name in _STYLESHEETS),
        today=datetime.date.today().isoformat(),
        title=title,
        address=address,
        host=address.split("/")[2],
        printable=len(address) <= _LONGEST_PRINTED_LINK,
        answer=answer,
        inputs=inputs,
        panels=panels,
        satellites=satellites,
    )


def workbook(tables: Sequence[Table | Facts]) -> bytes:
    """A sheet for each table. Numbers stay numbers, and text is never read as a formula."""
    from xlsxwriter import Workbook

    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        styled = cache(lambda code: book.add_format({"num_format": code}))
        for table in tables:
            sheet = book.add_worksheet(table.title)
            # A number too wide for its column would show as ###, and autofit ignores formats.
            widths: dict[int, int] = {}
            for row, values in enumerate(table.raw()):
                for column, value in enumerate(values):
                    if value is None:
                        continue
                    if isinstance(value, str):
                        sheet.write_string(row, column, text := value, None if row else bold)
                    else:
                        quantity = table.quantity(row - 1, column)
                        sheet.write_number(
                            row, column, value, styled(quantity.number_format(value))
                        )
                        text = quantity.text(value)
                    widths[column] = max(widths.get(column, 0), len(text))
            for column, width in widths.items():
                sheet.set_column(column, column, min(width + 2, _WIDEST_COLUMN))
            sheet.freeze_panes(1, 0)
    return file.getvalue()
