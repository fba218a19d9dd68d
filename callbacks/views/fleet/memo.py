"""What the browser keeps for the Fleet view beside the link: row ids, and messages.

A link holds no ids. Rows are numbered when a fleet first appears, and keep their numbers through
every edit of it. So an edit that was typed before another was answered still finds its satellite,
and one whose fleet has since been replaced finds none.
"""

from typing import Annotated, Literal, Self

from pydantic import Field

from callbacks.jobs import key_of
from callbacks.messages import ActionRequest, Checked, Short
from oos_core.inputs.review import read_review
from oos_core.inputs.scenario import DEFAULTS, PARAMETERS
from oos_core.system.fleet import Column, Fleet, even_ring

NAME = "fleet"
_EARLIER_KEPT = 20
RowCount = Annotated[int, Field(ge=0, le=100_000)]
CellName = Literal["name", "longitude", "modules", "inclination", "node"]


class RefusedCell(Checked):
    row: Short
    field: CellName
    text: str
    reason: str


class Reading(Checked):
    """What came of the last file."""

    serial: int
    headline: str
    refused: bool = False
    lines: tuple[str, ...] = ()
    columns: tuple[Column, ...] = ()
    columns_in_words: str = ""


class Memo(Checked):
    fleet: Short  # the key of the fleet that the rest holds for
    edition: Short  # the key that it had when its rows were numbered
    numbered: RowCount
    removed: frozenset[int] = frozenset()
    # The two above for each fleet that the table has held, to which Undo may return.
    earlier: dict[Short, tuple[RowCount, frozenset[int]]] = Field(default_factory=dict)
    edits: int = 0
    refused: tuple[RefusedCell, ...] = ()
    reading: Reading | None = None

    def row_numbers(self) -> list[int]:
        return [number for number in range(self.numbered) if number not in self.removed]

    def row_ids(self) -> list[str]:
        return [f"{self.edition}-{number}" for number in self.row_numbers()]

    def refused_texts(self) -> dict[str, dict[str, str]]:
        texts: dict[str, dict[str, str]] = {}
        for cell in self.refused:
            texts.setdefault(cell.row, {})[cell.field] = cell.text
        return texts

    def moved_to(self, fleet: Fleet) -> Self:
        """For another state of the same table. One that it has had gets its row numbers back."""
        key, states = fleet_key(fleet), self.earlier | {self.fleet: (self.numbered, self.removed)}
        numbered, removed = states.get(key, states[self.fleet])
        earlier = dict([*states.items()][-_EARLIER_KEPT:])
        changes = {"fleet": key, "numbered": numbered, "removed": removed, "earlier": earlier}
        return self.model_copy(update=changes)

    def updated(self, **changes: object) -> object:
        """As the browser is to keep it."""
        return self.model_copy(update=changes).model_dump(mode="json")


def fleet_key(fleet: Fleet) -> str:
    return key_of(PARAMETERS["fleet"].format(fleet))[:12]


def recall(kept: object, fleet: Fleet) -> Memo:
    """The browser's memo if it is for this fleet, and else a new one."""
    key, rows = fleet_key(fleet), len(fleet.satellites)
    memo = Memo.model_validate(kept) if kept else None
    if memo and memo.fleet != key and key in memo.earlier:
        memo = memo.moved_to(fleet).model_copy(update={"refused": ()})
    if memo and memo.fleet == key and len(memo.row_numbers()) == rows:
        return memo
    return Memo(fleet=key, edition=key, numbered=rows)


def current(request: ActionRequest) -> tuple[Fleet, Memo]:
    """The link's fleet, which can be replaced even while some input is wrong."""
    values = read_review(request.link).values
    fleet = values.get("fleet") or even_ring(values.get("satellites", DEFAULTS["satellites"]))
    return fleet, recall(request.memos.get(NAME), fleet)
