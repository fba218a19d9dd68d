"""Files to download."""

import base64
from dataclasses import replace
from typing import Any

from callbacks.jobs import job_for
from callbacks.messages import ExportRequest, Work
from callbacks.view import compute_view
from layouts import documents, views
from layouts.charts.style import Size
from layouts.views import View
from oos_core.inputs.files import TEMPLATE, write_fleet
from oos_core.inputs.files.csv_text import to_csv
from oos_core.inputs.review import Review, read_review
from oos_core.inputs.scenario import fleet_of
from oos_core.reporting import sheets
from oos_core.reporting.notices import notices
from oos_core.reporting.tables import Column, Table
from oos_core.studies.analysis import Analysis
from oos_core.version import __version__

# Excel holds no more in a cell.
_CELL_LENGTH = 32_000


def _report_views(request: ExportRequest, review: Review, analysis: Analysis) -> list[View]:
    """Every view that has something to say. A simulation or map goes in as far as it has run."""
    wanted = {
        "curve": True,
        "costs": analysis.answer.cheapest,
        "sensitivity": analysis.answer.design,
        "trade": True,
        "compare": review.pins,
        "fleet": analysis.scenario.fleet,
    }
    found = []
    for name in filter(wanted.get, wanted):
        options = replace(review.options, view=name)
        job = job_for(analysis, options)
        parts = job.parts(request.work.get(name, Work())) if job else []
        if job and not parts and name in ("sensitivity", "fleet"):
            parts = [step() for step in job.steps]
        if parts or name != "trade":
            found.append(compute_view(analysis, options, review.pins, Size(), parts))
    return found


def _document(request: ExportRequest, review: Review, analysis: Analysis) -> str | bytes:
    scenario, warnings = analysis.scenario, notices(analysis)
    address = request.address + request.link
    shown = _report_views(request, review, analysis)
    inputs = sheets.inputs(scenario)
    satellites = sheets.fleet_trips(analysis.answer) if scenario.fleet else None
    if request.kind == "html":
        answer = views.answer(analysis.answer, warnings)
        return documents.report(address, answer, inputs, shown, satellites)

    notes = [("Product", f"OOS Depot Designer {__version__}")]
    notes += [("No design", analysis.answer.refusal)] * (analysis.answer.design is None)
    notes += [("Warning", str(each)) for each in (*warnings, *fleet_of(scenario).warnings)]
    notes += [
        ("Link", address[at : at + _CELL_LENGTH]) for at in range(0, len(address), _CELL_LENGTH)
    ]
    tables = [
        analysis.answer.design and sheets.design(analysis.answer),
        inputs,
        Table("Notes", [Column("Topic"), Column("Note")], notes),
        *(table for view in shown for table in view.tables),
        satellites,
    ]
    return documents.workbook([sheet for sheet in tables if sheet])


def _content(request: ExportRequest) -> str | bytes:
    if request.kind == "template":
        return TEMPLATE
    review = read_review(request.link)
    scenario = review.required_scenario()
    if request.kind == "fleet":
        return write_fleet(fleet_of(scenario))
    if request.kind == "csv":
        analysis = Analysis(scenario)
        return to_csv(sheets.curve(analysis.answer, analysis.sampled).raw())
    return _document(request, review, Analysis(scenario))


def export(request: ExportRequest) -> dict[str, Any]:
    content = _content(request)
    if isinstance(content, str):
        # The byte-order mark tells Excel that a CSV file is UTF-8; plain ASCII needs none.
        content = content.encode("utf-8" if content.isascii() else "utf-8-sig")
    return {"content": base64.b64encode(content).decode()}
