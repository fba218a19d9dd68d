"""A fleet from a file or from pasted text. A refusal leaves the current fleet as it is."""

import base64
from functools import partial

from callbacks.background import in_background
from callbacks.messages import ActionRequest
from callbacks.view import Outcome
from callbacks.views.fleet.memo import NAME, Reading, current, recall
from oos_core.errors import Refusal
from oos_core.inputs.files import ColumnRefusal, describe_columns, read_content
from oos_core.inputs.review import read_review
from oos_core.inputs.scenario import PARAMETERS
from oos_core.system.fleet import Fleet
from oos_core.words import count


def _read(request: ActionRequest) -> Fleet:
    if reason := request.field("unreadable"):
        raise Refusal(reason)
    try:
        content = base64.b64decode(request.field("content"), validate=True)
    except ValueError:
        raise Refusal("The file was damaged on its way here. Load it again.") from None
    return in_background(partial(read_content, roles=request.fields.get("roles")), content)


def _headline(fleet: Fleet) -> str:
    modules = count(fleet.modules, "module")
    headline = f"Read {count(len(fleet.satellites), 'satellite')} "
    if fleet.modules_assumed:
        headline += f"from {fleet.source}, and assumed {modules} in all."
    else:
        headline += f"with {modules} from {fleet.source}."
    return headline + " See the cautions under the charts." * (fleet.warnings != fleet.notes)


def read(request: ActionRequest) -> Outcome:
    try:
        fleet = _read(request)
    except Refusal as refusal:
        name = request.field("file") or "The pasted text"
        reading = Reading(
            serial=request.serial,
            headline=f"{name} was not loaded, and the fleet is unchanged. {refusal}",
            refused=True,
            columns=refusal.columns if isinstance(refusal, ColumnRefusal) else (),
        )
        # The view shows the reason, unless a wrong input has emptied it. The dialog for pasting
        # stays open with the reason, unless there are columns to choose behind it.
        hidden = (request.field("pasted") and not reading.columns) or read_review(
            request.link
        ).problems
        memo = current(request)[1].updated(reading=reading)
        return Outcome({"view": NAME}, refusal=str(refusal) if hidden else "", memo=memo)

    reading = Reading(
        serial=request.serial,
        headline=_headline(fleet),
        lines=(*fleet.skipped, *fleet.notes),
        columns=fleet.columns,
        columns_in_words=describe_columns(fleet.columns),
    )
    return Outcome(
        {"view": NAME, "fleet": PARAMETERS["fleet"].format(fleet), "n": str(fleet.modules)},
        f"N is now {fleet.modules:,}, the fleet's total.",
        memo=recall(None, fleet).updated(reading=reading),
        holds_for_any_link=True,
    )


def dismiss(request: ActionRequest) -> Outcome:
    return Outcome(memo=current(request)[1].updated(reading=None))
