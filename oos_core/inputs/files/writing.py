"""Fleets as CSV."""

from oos_core.inputs.files.csv_text import to_csv
from oos_core.system.fleet import Fleet

TEMPLATE = to_csv(
    [
        ("name", "longitude", "modules", "operator"),
        ("Americas 1", "75.2W", 5, "Example Space"),
        ("Atlantic 1", -30, 8, "Example Space"),
        ("Europe 1", "19.2E", 5, "Example Space"),
        ("Pacific 1", 140.7, 3, "Example Space"),
    ]
)


def write_fleet(fleet: Fleet) -> str:
    """CSV that `read_fleet` reads back as the same fleet."""
    rows = [
        (s.name, float(s.longitude_deg), s.modules, s.operator, " ".join(s.cautions))
        for s in fleet.satellites
    ]
    return to_csv([("name", "longitude_deg", "modules", "operator", "cautions"), *rows])
