"""Results as DataFrames."""

from collections.abc import Iterable
from dataclasses import asdict, fields, is_dataclass
from typing import TYPE_CHECKING, Any

from oos_core.errors import Refusal
from oos_core.reporting.records import flat_table
from oos_core.reporting.tables import Table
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


def _records(rows: Any) -> list[dict[str, Any]]:
    if isinstance(rows, Fleet):
        return [*map(asdict, rows.satellites)]
    if isinstance(rows, ModuleTable):
        titles = {"modules": "per_satellite"} if rows.per_satellite else {}
        return [{titles.get(k, k): v for k, v in asdict(each).items()} for each in rows.types]
    if isinstance(rows, Iterable) and all(map(_is_record, listed := [*rows])):
        return [*map(asdict, listed)]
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
    lists = (each["stock"] for each in records if isinstance(each.get("stock"), tuple))
    if names and any(len(each) != len(names) for each in lists):
        raise Refusal("These stock lists are of another module table.")
    return frame_of(flat_table("", records, type_names=names))
