"""What a column can be read as, and how that is told to the user."""

from collections.abc import Iterable, Mapping

from oos_core.errors import Refusal
from oos_core.system.fleet import Column
from oos_core.words import quoted

ROLES = {
    "name": "name",
    "longitude": "longitude",
    "longitude_east": "longitude, counted east",
    "longitude_west": "longitude, counted west",
    "side": "side (E or W)",
    "modules": "modules",
    "operator": "operator",
    "inclination": "inclination",
    "node": "ascending node (RAAN)",
    "orbit": "orbit class",
    "period": "orbital period",
    "altitude": "altitude",
    "cautions": "cautions",
}


class ColumnRefusal(Refusal):
    """A refusal of a table whose columns are known, so that the user can choose their roles."""

    def __init__(self, message: str, columns: tuple[Column, ...] = ()) -> None:
        super().__init__(message)
        self.columns = columns


def describe_columns(columns: Iterable[Column], roles: Mapping[str, str] = ROLES) -> str:
    """One sentence that says which column was read as what."""
    used = [f"{quoted(each.title)} as {roles[each.role]}" for each in columns if each.role in roles]
    return f"Columns read: {'; '.join(used)}." if used else ""
