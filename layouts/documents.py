"""What a review takes away: a report to read."""

import datetime
from collections.abc import Sequence

from layouts.page import ASSETS
from layouts.panel import Panel
from layouts.render import render
from oos_core.reporting.tables import Facts, Table

_STYLESHEETS = ("base.css", "results.css", "report.css")
# Nobody would type a longer one, and a part of a link may open another design.
_LONGEST_PRINTED_LINK = 300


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
