"""The table in which satellites are sorted, filtered, picked and edited."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from layouts.controls import button, data, text_field
from layouts.grid import computed, editable, grid, picking_tools
from layouts.render import render
from layouts.views.fleet.ids import Action, Export, FleetId
from oos_core.inputs.building import fleet_of
from oos_core.reporting import sheets
from oos_core.studies.results import Answer

_TRIP_FIELDS = ("out", "back", "delta_v")
_FILTERED = {
    "filter": "agTextColumnFilter",
    "floatingFilter": True,
    "suppressFloatingFilterButton": True,
    "suppressHeaderFilterButton": True,
    "minWidth": 110,
}
_TOOLS = [
    *picking_tools({Action.KEEP: "Keep only picked", Action.REMOVE: "Remove picked"}),
    button("Save as CSV", {"export": Export.FLEET}),
    html.Div(id=FleetId.UNLOAD, className="tools"),
]
_ADD = [
    text_field("Name", "name", FleetId.NEW_NAME),
    text_field("Longitude", "longitude", FleetId.NEW_LONGITUDE, placeholder="75.2W"),
    text_field("Modules", "modules", FleetId.NEW_MODULES, placeholder="5"),
    html.Button("Add satellite"),
    html.P(className="problem", role="alert"),
]
TABLE_CARD = html.Section(
    [
        html.Div([html.H2("Satellites"), *_TOOLS], className="toolbar"),
        html.Div(id=FleetId.GRID, className="grid"),
        html.Div(id=FleetId.TABLE_STATUS, className="problem", role="alert"),
        html.Div(
            html.Form(_ADD, className="fields", **data(action=Action.ADD)), className="toolbar"
        ),
    ],
    id=FleetId.TABLE,
    className="card table result",
)


def table_slots(answer: Answer, reasons: Sequence[str]) -> dict[str, str]:
    return {
        FleetId.UNLOAD: render("fleet/unload") if answer.scenario.fleet else "",
        FleetId.TABLE_STATUS: render("fleet/refused", reasons=reasons) if reasons else "",
    }


def satellite_grid(
    answer: Answer, edition: str, ids: Sequence[str], refused: Mapping[str, Mapping[str, str]]
) -> Component:
    """`refused` holds, by row and field, typed text that stays in its cell unapplied."""
    satellites, trips = fleet_of(answer.scenario).satellites, sheets.fleet_trips(answer)
    rows = []
    for row_id, each, numbers, texts in zip(
        ids, satellites, trips.rows, trips.shown(), strict=True
    ):
        typed = refused.get(row_id, {})
        row: dict[str, Any] = {
            "id": row_id,
            "name": each.name,
            "operator": each.operator,
            "longitude": each.longitude_deg,
            "modules": each.modules,
            "caution": ", ".join(each.cautions),
            "refused": list(typed),
        }
        for field, number, text in zip(_TRIP_FIELDS, numbers[-3:], texts[-3:], strict=True):
            row |= {field: number, f"{field}_text": text}
        rows.append(row | dict(typed))
    columns = [
        editable("name", "Name", flex=3, tooltipField="name", **_FILTERED),
        {
            "field": "operator",
            "flex": 2,
            "tooltipField": "operator",
            "hide": not any(each.operator for each in satellites),
        }
        | _FILTERED,
        editable("longitude", "Longitude (°E)", type="rightAligned", minWidth=122),
        editable("modules", "Modules", type="rightAligned"),
        *map(computed, _TRIP_FIELDS, (column.label for column in trips.columns[-3:])),
        {"field": "caution", "hide": not any(each.cautions for each in satellites)} | _FILTERED,
    ]
    return grid(f"{FleetId.GRID}-{edition}", Action.CHANGE, columns, rows)
