"""Results as DataFrames."""

from collections.abc import Iterable
from dataclasses import MISSING, asdict, fields, is_dataclass
from typing import TYPE_CHECKING, Any

from oos_core.errors import Refusal
from oos_core.reporting.records import flat_table
from oos_core.reporting.tables import Table
from oos_core.studies.results import Point
from oos_core.system.fleet import Fleet
from oos_core.system.module_table import ModuleTable

if TYPE_CHECKING:
    from pandas import DataFrame


def frame_of(table: Table) -> "DataFrame":
    import pandas

    def column(values: list[Any]) -> Any:
        """An empty cell turns neither counts into floats nor floats into objects."""
        kinds = set(map(type, values))
        if kinds == {int, type(None)}:
            return pandas.array(values, dtype="Int64")
        return pandas.Series(values, dtype=float if kinds <= {float, type(None)} else None)

    cells = {each.label: [row[at] for row in table.rows] for at, each in enumerate(table.columns)}
    return pandas.DataFrame({title: column(values) for title, values in cells.items()})


def _is_record(value: Any) -> bool:
    return is_dataclass(value) and not isinstance(value, type)


def _records(rows: Any) -> list[Any]:
    if isinstance(rows, Fleet):
        return [*rows.satellites]
    if isinstance(rows, ModuleTable):
        return [*rows.types]
    if isinstance(rows, Iterable) and all(map(_is_record, listed := [*rows])):
        return listed
    if rows is None:
        raise Refusal("There are no rows: this result has none for its inputs.")
    parts = [
        each.name
        for each in (fields(rows) if _is_record(rows) else ())
        if isinstance(part := getattr(rows, each.name), tuple) and any(map(_is_record, part))
    ]
    advice = f" Give one of its fields: {', '.join(parts)}." * bool(parts)
    raise Refusal(
        "to_frame takes a fleet, a module table or the rows of a result; "
        f"got a {type(rows).__name__}.{advice}"
    )


def to_frame(
    rows: Fleet | ModuleTable | Iterable[Any], modules: ModuleTable | None = None
) -> "DataFrame":
    """A fleet, a module table, or rows such as a curve, knee points, stock lists or a front.

    A stock list has a column for each type: named if `modules` is given, and else numbered.

    >>> from oos_core import Scenario, solve
    >>> to_frame(solve(Scenario()).knee_points).capacity.tolist()
    [12, 13, 15, 17, 23, 25, 31]
    """
    names = [each.name for each in modules.types] if modules else []
    records = _records(rows)
    lists = (each.stock for each in records if isinstance(each, Point) and each.stock)
    if names and any(len(each) != len(names) for each in lists):
        raise Refusal("These stock lists are of another module table.")
    whole = isinstance(rows, Fleet) and rows.has_planes  # a node is read only beside an inclination
    always = [f.name for each in records[:1] for f in fields(each) if whole or f.default is MISSING]
    frame = frame_of(flat_table("", map(asdict, records), always, type_names=names))
    if isinstance(rows, ModuleTable) and rows.per_satellite:
        return frame.rename(columns={"modules": "per_satellite"})
    return frame
