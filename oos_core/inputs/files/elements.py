"""Orbital element sets, and the place on the ring that each gives its satellite."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

from sgp4.api import Satrec

from oos_core.errors import Refusal
from oos_core.inputs.files.reading import NOT_GEOSYNCHRONOUS, Reading, located
from oos_core.system.fleet import (
    DRIFTING_DEG_PER_DAY,
    INCLINED_DEG,
    Caution,
    Satellite,
    wrap_longitude,
)

MAX_ELEMENT_SETS = 80_000  # more than 10 MB of TLEs can hold
MINUTES_PER_DAY = 1_440
EARTH_TURN_DEG_PER_DAY = 360.985_647
# Wide enough for satellites that are changing slot or in the graveyard, and for QZSS.
GEOSYNCHRONOUS_REVS_PER_DAY = (0.95, 1.05)
MAX_ECCENTRICITY = 0.2

# Objects that have no catalog number yet share these.
_UNCATALOGUED = {"", "99999"}
_DEBRIS = re.compile(r"\b(?:DEB|R/B|AKM)\b")


class ElementSet(NamedTuple):
    """One TLE or OMM record."""

    place: str
    name: str
    catalog_number: str
    orbit: Satrec


def read_elements(element_sets: Iterable[ElementSet], reading: Reading) -> None:
    """Add each geosynchronous object, at its longitude at the epoch of its latest set."""
    latest: dict[str, ElementSet] = {}
    for count, each in enumerate(element_sets, 1):
        if count > MAX_ELEMENT_SETS:
            raise Refusal(
                f"A file may have at most {MAX_ELEMENT_SETS:,} element sets. Keep only the fleet's."
            )
        number = each.catalog_number.lstrip("0 ")
        identity = f"name {each.name or each.place}" if number in _UNCATALOGUED else number
        each = each._replace(name=each.name or (f"NORAD {number}" if number else each.place))
        if rival := latest.get(identity):
            older, each = sorted((rival, each), key=_epoch_days)
            reading.skip(
                older.place, older.name, "listed again, and its latest element set is used"
            )
        latest[identity] = each
    for place, name, _, orbit in latest.values():
        if not _is_geosynchronous(orbit):
            reading.skip(place, name, NOT_GEOSYNCHRONOUS)
            continue
        if _DEBRIS.search(name):
            reading.note("Named like debris or rocket bodies, but read as satellites", name)
        with located(place):
            reading.add(Satellite(name, _longitude_deg(orbit), cautions=_cautions(orbit)))


def _epoch_days(element_set: ElementSet) -> float:
    return element_set.orbit.jdsatepoch + element_set.orbit.jdsatepochF


def _is_geosynchronous(orbit: Satrec) -> bool:
    slowest, fastest = GEOSYNCHRONOUS_REVS_PER_DAY
    return (
        slowest <= orbit.no_kozai * MINUTES_PER_DAY / math.tau <= fastest
        and orbit.ecco <= MAX_ECCENTRICITY
        and orbit.inclo < math.pi / 2
    )


def _longitude_deg(orbit: Satrec) -> float:
    error, (x_km, y_km, _), _ = orbit.sgp4_tsince(0.0)
    # SGP4's frame is turned from Greenwich by the mean sidereal time, `gsto` at the epoch.
    degrees = math.degrees(math.atan2(y_km, x_km) - orbit.gsto)
    if error or not math.isfinite(degrees):
        raise Refusal("SGP4 finds no position for these elements. Download them again.")
    return round(wrap_longitude(degrees), 4) + 0.0


def _cautions(orbit: Satrec) -> tuple[Caution, ...]:
    turn_deg_per_day = math.degrees(orbit.mdot + orbit.argpdot + orbit.nodedot) * MINUTES_PER_DAY
    applies: dict[Caution, bool] = {
        "inclined": round(math.degrees(orbit.inclo), 8) > INCLINED_DEG,
        "drifting": abs(turn_deg_per_day - EARTH_TURN_DEG_PER_DAY) > DRIFTING_DEG_PER_DAY,
    }
    return tuple(caution for caution, holds in applies.items() if holds)
