"""Orbital element sets, and the place on the ring that each gives its satellite."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from sgp4.api import Satrec

from oos_core.errors import Refusal
from oos_core.inputs.files.reading import NOT_GEOSYNCHRONOUS, Reading, located
from oos_core.system.fleet import (
    DRIFTING_DEG_PER_DAY,
    Satellite,
    wrap_longitude,
)
from oos_core.words import quoted

MAX_ELEMENT_SETS = 80_000  # more than 10 MB of TLEs can hold
MINUTES_PER_DAY = 1_440
EARTH_TURN_DEG_PER_DAY = 360.985_647
# Wide enough for satellites that are changing slot or in the graveyard, and for QZSS.
GEOSYNCHRONOUS_REVS_PER_DAY = (0.95, 1.05)
MAX_ECCENTRICITY = 0.2
DAYS_PER_YEAR = 365.25

# Objects that have no catalog number yet share these, or borrow one that is kept for analysts.
_UNCATALOGUED = {"", "99999"}
_BORROWED = re.compile(r"[7-9]\d{4}")
_NO_REAL_NAME = re.compile(r"$|unknown|unnamed|tb[ad]\b|object\b|sat(?:ellite)?$", re.IGNORECASE)
_DEBRIS = re.compile(r"\b(?:DEB|R/B|AKM)\b")
_SAME_MOMENT_DAYS = 0.01
_MANOEUVRE_DEG_PER_DAY = 1.0
_RIVALS_COMPARED = 10  # keeps the time in step with the sets, however many share a number


class ElementSet(NamedTuple):
    """One TLE or OMM record."""

    place: str
    name: str
    catalog_number: str
    designator: str
    orbit: Satrec
    theory: str = ""  # if the elements are not SGP4's
    modules: str = ""


def theory_of(ephemeris_type: str) -> str:
    """The theory that a TLE's ephemeris type stands for, if that is not SGP4."""
    kind = ephemeris_type.strip()
    if kind in ("", "0", "1", "2", "3") or not kind.isdigit():
        return ""
    return "SGP4-XP" if kind == "4" else f"ephemeris type {kind[:9]}"


def read_elements(element_sets: Iterable[ElementSet], reading: Reading) -> None:
    """Add each geosynchronous object, at its longitude at the epoch of its latest set."""
    read = []
    for each in _latest(element_sets, reading):
        name = _called(each)
        if not _is_geosynchronous(each.orbit):
            reading.skip(each.place, name, NOT_GEOSYNCHRONOUS)
            continue
        if _DEBRIS.search(name):
            reading.note("Named like debris or rocket bodies, but read as satellites", name)
        if each.theory:
            reading.note(
                f"Elements made for {quoted(each.theory)} were read as SGP4's, so these longitudes "
                "are approximate",
                name,
            )
        with located(each.place):
            reading.add(_satellite(name, each.orbit), each.modules)
        read.append(each)
    read.sort(key=_epoch_days)
    if read and (years := (_epoch_days(read[-1]) - _epoch_days(read[0])) / DAYS_PER_YEAR) >= 1:
        reading.note(
            f"The epochs are up to {years:.1f} years apart, so the satellites may never have held "
            "these longitudes together. The oldest and the newest",
            _called(read[0]),
            _called(read[-1]),
        )


def _latest(element_sets: Iterable[ElementSet], reading: Reading) -> list[ElementSet]:
    """The latest set of each object, in the order in which the objects first come."""
    objects: list[ElementSet] = []
    alike: defaultdict[tuple[str, str], list[int]] = defaultdict(list)
    for count, each in enumerate(element_sets, 1):
        if count > MAX_ELEMENT_SETS:
            raise Refusal(
                f"A file may have at most {MAX_ELEMENT_SETS:,} element sets. Keep only the fleet's."
            )
        number = each.catalog_number.lstrip("0 ")
        each = each._replace(catalog_number=number)
        if number in _UNCATALOGUED:
            rivals = alike["", each.name or each.place]
        else:
            rivals = alike[number, ""]
        for index in rivals[-_RIVALS_COMPARED:]:
            if _same_object(objects[index], each):
                older, newer = sorted((objects[index], each), key=_epoch_days)
                objects[index] = newer._replace(modules=newer.modules or older.modules)
                reason = "listed again, and its latest element set is used"
                reading.skip(older.place, _called(older), reason)
                break
        else:
            if len(rivals) == 1 and number not in _UNCATALOGUED:
                reading.note("Different objects share a catalog number, and each was kept", number)
            rivals.append(len(objects))
            objects.append(each)
    return objects


def _same_object(one: ElementSet, other: ElementSet) -> bool:
    """Whether two sets with one number, or with no number and one name, are of one object."""
    if all(each.designator[:1].isdigit() for each in (one, other)) and (
        one.designator != other.designator
    ):
        return False
    borrowed = _BORROWED.fullmatch(one.catalog_number)
    renamed = one.name and other.name and one.name.lower() != other.name.lower()
    unnamed = _NO_REAL_NAME.match(one.name) or _NO_REAL_NAME.match(other.name)
    days = abs(_epoch_days(one) - _epoch_days(other))
    if borrowed and renamed and not unnamed:
        return False
    in_doubt = renamed or one.catalog_number in _UNCATALOGUED or (borrowed and unnamed)
    if not in_doubt and days > _SAME_MOMENT_DAYS:
        return True
    # Otherwise it is one object only if it could have gone from the one place to the other.
    drift = max(abs(_drift_deg_per_day(each.orbit)) for each in (one, other))
    apart = abs(wrap_longitude(_mean_longitude_deg(one.orbit) - _mean_longitude_deg(other.orbit)))
    return apart <= 0.001 + (drift + _MANOEUVRE_DEG_PER_DAY) * days


def _called(each: ElementSet) -> str:
    return each.name or (f"NORAD {each.catalog_number}" if each.catalog_number else each.place)


def _epoch_days(element_set: ElementSet) -> float:
    return element_set.orbit.jdsatepoch + element_set.orbit.jdsatepochF


def _mean_longitude_deg(orbit: Satrec) -> float:
    return math.degrees(orbit.mo + orbit.argpo + orbit.nodeo - orbit.gsto)


def _drift_deg_per_day(orbit: Satrec) -> float:
    turn_deg_per_day = math.degrees(orbit.mdot + orbit.argpdot + orbit.nodedot) * MINUTES_PER_DAY
    return turn_deg_per_day - EARTH_TURN_DEG_PER_DAY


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


def _satellite(name: str, orbit: Satrec) -> Satellite:
    """A hundredth of a degree of node is under 0.1 m/s, and more digits would lengthen the link."""
    drifting = abs(_drift_deg_per_day(orbit)) > DRIFTING_DEG_PER_DAY
    satellite = Satellite(name, _longitude_deg(orbit), cautions=("drifting",) if drifting else ())
    inclination_deg, node_deg = math.degrees(orbit.inclo), math.degrees(orbit.nodeo)
    return satellite.in_plane(round(inclination_deg, 4), round(node_deg % 360, 2))
