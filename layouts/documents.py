"""What a review takes away: a report to read and a workbook to reuse."""

import datetime
import io
from collections.abc import Sequence

from layouts.page import ASSETS
from layouts.panel import Panel
from layouts.render import render
from oos_core.reporting.tables import Facts, Table

_STYLESHEETS = ("base.css", "results.css", "report.css")


def report(
    address: str, answer: str, inputs: Facts, panels: Sequence[Panel], satellites: Table | None
) -> str:
    """One HTML file that needs nothing else."""
    return render(
        "report",
        stylesheet="".join((ASSETS / name).read_text("utf-8") for name in _STYLESHEETS),
        today=datetime.date.today().isoformat(),
        address=address,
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
        for table in tables:
            sheet = book.add_worksheet(table.title)
            for row, values in enumerate(table.raw()):
                for column, value in enumerate(values):
                    if isinstance(value, str):
                        sheet.write_string(row, column, value, None if row else bold)
                    elif value is not None:
                        sheet.write_number(row, column, value)
            sheet.freeze_panes(1, 0)
            sheet.autofit(600)
    return file.getvalue()
