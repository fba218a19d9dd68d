"""Files to download."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from dash import dcc
from werkzeug.exceptions import BadRequest

from callbacks.messages import ExportRequest
from callbacks.view import Context
from callbacks.views import VIEWS
from layouts import documents
from layouts.answer import headline
from layouts.panel import Panel
from layouts.wording import file_name
from oos_core.inputs.links.page_keys import REPORT_TITLE
from oos_core.inputs.review import Review, read_review
from oos_core.inputs.scenario import fleet_of
from oos_core.reporting import sheets
from oos_core.reporting.notices import notices
from oos_core.reporting.tables import Column, Table
from oos_core.studies.analysis import Analysis
from oos_core.version import __version__

_DOCUMENTS = {"html": "report", "xlsx": "workbook"}
_TABLES = {name: write for view in VIEWS.values() for name, write in view.exports.items()}
# Excel holds no more in a cell.
_CELL_LENGTH = 32_000


def _panels(request: ExportRequest, review: Review, analysis: Analysis) -> Iterator[Panel]:
    """Every view that has something to say. A long job goes in as far as it has run."""
    for name, view in VIEWS.items():
        options = replace(review.options, view=name)
        job = view.job(analysis, options)
        parts = job.parts(request.work.get(name)) if job else []
        context = Context(analysis, options, review.pins, parts)
        if view.in_report(context):
            if job and job.brief and not parts:
                context = context._replace(parts=[step() for step in job.steps])
            yield view.show(context)


def _document(request: ExportRequest, review: Review) -> str | bytes:
    analysis = Analysis(review.required_scenario())
    answer, warnings = analysis.answer, notices(analysis)
    address = request.address + request.link
    panels = list(_panels(request, review, analysis))
    inputs, fleet = sheets.inputs(answer.scenario), fleet_of(answer.scenario)
    satellites = sheets.fleet_trips(answer) if answer.scenario.fleet else None
    title = review.values.get("title", REPORT_TITLE.unset)
    if request.kind == "html":
        summary = headline(answer, warnings)
        return documents.report(title, address, summary, inputs, panels, satellites)

    notes = [("Title", title), ("Product", f"OOS Depot Designer {__version__}")]
    notes += [("No design", answer.refusal)] * (answer.design is None)
    notes += [("Warning", str(each)) for each in (*warnings, *fleet.warnings)]
    notes += [("Fleet", line) for line in sheets.fleet_origin(fleet)]
    notes += [
        ("Link", address[at : at + _CELL_LENGTH]) for at in range(0, len(address), _CELL_LENGTH)
    ]
    tables = [
        answer.design and sheets.design(answer),
        inputs,
        Table("Notes", [Column("Topic"), Column("Note")], notes),
        *(table for panel in panels for table in panel.tables),
        satellites,
    ]
    return documents.workbook([table for table in tables if table])


def export(request: ExportRequest) -> dict[str, Any]:
    """The file, as `dcc.Download` takes it."""
    review, kind = read_review(request.link), request.kind
    if kind in _DOCUMENTS:
        content, what, extension = _document(request, review), _DOCUMENTS[kind], kind
    elif kind in _TABLES:
        content, what, extension = _TABLES[kind](request.link), kind, "csv"
    else:
        raise BadRequest("There is no such export.")
    if isinstance(content, str):
        # The byte-order mark tells Excel that a CSV file is UTF-8; plain ASCII needs none.
        content = content.encode("utf-8" if content.isascii() else "utf-8-sig")
    in_menu = kind in _DOCUMENTS or any(kind in view.fixtures.exports for view in VIEWS.values())
    name = file_name(what, review.required_scenario()) if in_menu else f"oos-{what}"
    return dcc.send_bytes(content, f"{name}.{extension}")  # type: ignore[attr-defined]
