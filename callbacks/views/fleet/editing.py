"""Edits from the table. Each names its rows by id."""

from typing import get_args

from callbacks.messages import ActionRequest
from callbacks.view import Outcome
from callbacks.views.fleet.memo import CellName, Memo, RefusedCell, current
from oos_core.errors import Refusal
from oos_core.inputs import fleet_edits
from oos_core.inputs.review import read_review
from oos_core.inputs.scenario import PARAMETERS
from oos_core.system.fleet import Fleet

_GONE = "That was not applied, as the table has changed since."


def _editable(request: ActionRequest) -> tuple[Fleet, Memo]:
    """While the link's fleet is lost or damaged, the table on the page is not that fleet."""
    problems = read_review(request.link).problems
    if problem := problems.get("fleet") or problems.get("satellites") or problems.get(""):
        raise Refusal(problem.message)
    return current(request)


def _outcome(old: Fleet, new: Fleet, memo: Memo, **changed: object) -> Outcome:
    numbering = {"numbered": memo.numbered, "removed": memo.removed, "edits": memo.edits + 1}
    kept = memo.moved_to(new).updated(**numbering | changed)
    if new == old:
        return Outcome(memo=kept)
    changes = {"fleet": PARAMETERS["fleet"].format(new)}
    if new.modules == old.modules:
        return Outcome(changes, memo=kept)
    toast = f"N is now {new.modules:,}, the fleet's total."
    return Outcome(changes | {"n": str(new.modules)}, toast, memo=kept)


def add(request: ActionRequest) -> Outcome:
    old, memo = _editable(request)
    new = fleet_edits.add(old, *map(request.field, get_args(CellName)))
    return _outcome(old, new, memo, numbered=memo.numbered + 1)


def change(request: ActionRequest) -> Outcome:
    """Text that is refused stays in its cell, marked, until it is mended."""
    old, memo = _editable(request)
    typed = {name: request.field(name) for name in ("row", "field", "text")}
    cell, ids = RefusedCell.model_validate(typed | {"reason": ""}), memo.row_ids()
    if cell.row not in ids:
        raise Refusal(_GONE)
    index = ids.index(cell.row)
    refused = [each for each in memo.refused if (each.row, each.field) != (cell.row, cell.field)]
    try:
        new = fleet_edits.change(old, index, cell.field, cell.text)
    except Refusal as refusal:
        reason = f"{old.satellites[index].name}: {refusal}"
        refused.append(cell.model_copy(update={"reason": reason}))
        return _outcome(old, old, memo, refused=tuple(refused))._replace(toast=reason)
    return _outcome(old, new, memo, refused=tuple(refused))


def pick(request: ActionRequest, *, keep: bool) -> Outcome:
    """Keep or remove the picked rows. Removing those that have gone already does nothing."""
    old, memo = _editable(request)
    picked, ids, numbers = set(request.fields.get("rows", ())), memo.row_ids(), memo.row_numbers()
    if not picked or not all(row.startswith(memo.edition) for row in picked):
        raise Refusal(_GONE)
    kept = {index for index, row in enumerate(ids) if (row in picked) == keep}
    return _outcome(
        old,
        fleet_edits.keep(old, kept),
        memo,
        removed=memo.removed | {n for index, n in enumerate(numbers) if index not in kept},
        refused=tuple(cell for cell in memo.refused if (cell.row in picked) == keep),
    )
