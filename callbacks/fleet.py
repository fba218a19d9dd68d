"""Loading and editing the fleet. A reply holds the changes to make to the link."""

import base64
from typing import Any

from callbacks.messages import FleetRequest
from layouts.render import render
from oos_core.errors import Refusal
from oos_core.inputs import fleet_edits
from oos_core.inputs.files import read_fleet
from oos_core.inputs.review import read_review
from oos_core.inputs.scenario import PARAMETERS, fleet_of
from oos_core.system.fleet import Fleet
from oos_core.words import count


def _link_changes(fleet: Fleet, sets_modules: bool) -> dict[str, str]:
    modules = {"n": str(fleet.modules)} if sets_modules else {}
    return {"fleet": PARAMETERS["fleet"].format(fleet)} | modules


def load_fleet(request: FleetRequest) -> dict[str, Any]:
    try:
        content = base64.b64decode(request.content, validate=True)
    except ValueError:
        raise Refusal("The file was damaged on its way here. Load it again.") from None
    fleet = read_fleet(content)
    headline = (
        f"Read {count(len(fleet.satellites), 'satellite')} with {count(fleet.modules, 'module')} "
        f"from {fleet.source}."
    )
    if len(fleet.warnings) > len(fleet.notes):
        headline += " See the cautions under the charts."
    message = render("fleet_message", headline=headline, lines=(*fleet.skipped, *fleet.notes))
    return {"changes": _link_changes(fleet, sets_modules=True), "message": message}


def edit_fleet(request: FleetRequest) -> dict[str, Any]:
    old = fleet_of(read_review(request.link).required_scenario())
    texts = request.texts
    if request.action == "add":
        new = fleet_edits.add(old, *(texts.get(f, "") for f in ("name", "longitude", "modules")))
    elif request.action == "keep":
        new = fleet_edits.keep(old, set(request.rows))
    elif len(request.rows) == len(texts) == 1:
        new = fleet_edits.change(old, request.rows[0], *next(iter(texts.items())))
    else:
        raise Refusal("A change names one row and one field.")
    return {"changes": _link_changes(new, sets_modules=new.modules != old.modules)}
