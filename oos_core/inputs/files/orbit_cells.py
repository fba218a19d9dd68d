"""Whether a table's row is on the ring, by its class of orbit, its period or its altitude."""

import re
from functools import lru_cache

from oos_core.inputs.files.cells import parse_number
from oos_core.inputs.files.elements import GEOSYNCHRONOUS_REVS_PER_DAY, MINUTES_PER_DAY

_OTHER_CLASS = re.compile(
    r"\b(?:[vl]?leo|meo|v?heo|gto|sso|eeo|dso|hco|clo|n(?:on)?[- ]?(?:gso|geo\w*)|molniya|tundra|"
    r"polar|elliptic\w*|sun[- ]?sync\w*|(?:low|medium|middle)[- ](?:earth|orbit)|transfer|"
    r"nso|semi[- ]?sync\w*|(?:cis)?lunar|heliocentric|deep space)\b"
)
_GEO_CLASS = re.compile(r"\b(?:geo|i?gso|geos[tyi]\w+|geoest\w+)(?![a-z])")
# From the perigee of QZSS to past the ring's radius, as a column may hold either.
_HEIGHT_KM = (32_000, 44_000)
_KM_PER_MILE = 1.609344
_GROUPED = re.compile(r"\d{1,3}(?:[.,]\d{3})+(?:[.,]\d+)?")
_SECONDS = re.compile(r"(?<![a-z])s(?:e[ck]\w*)?\b")
_QUANTITY = re.compile(r"~? ?(\d[\d., ]*?) ?([a-z]*)\.?")


@lru_cache(maxsize=256)
def class_is_geo(cell: str) -> bool | None:
    """None where the cell names no class that is known."""
    text = cell[:60].lower().replace("é", "e")
    if _GEO_CLASS.match(text) and "transfer" not in text:
        return True
    if _OTHER_CLASS.search(text):
        return False
    return True if _GEO_CLASS.search(text) else None


def size_is_geo(role: str, title: str, cell: str) -> bool | None:
    """Whether a period or an altitude fits the ring in any usual unit. None with no number."""
    if not (match := _QUANTITY.fullmatch(cell[:60].lower())):
        return None
    digits = match[1].replace(" ", "")
    # 35,786 and 35.786 may each have a decimal mark or a thousands separator.
    spellings = [digits]
    if _GROUPED.fullmatch(digits):
        spellings += [digits.replace(",", ""), digits.replace(".", "")]
    if not (numbers := [number for number in map(parse_number, spellings) if number > 0]):
        return None
    if role == "period":
        slowest, fastest = GEOSYNCHRONOUS_REVS_PER_DAY
        per_day = [1, 24, MINUTES_PER_DAY]
        # 90.123 is a low orbit's minutes, unless it is said to be 90,123 seconds.
        if len(spellings) == 1 or _SECONDS.search(f"{title.lower()} {match[2]}"):
            per_day.append(60 * MINUTES_PER_DAY)
        return any(slowest <= day / number <= fastest for number in numbers for day in per_day)
    miles = re.search(r"\bmi(?:les)?\b", f"{title.lower()} {match[2]}")
    low, high = _HEIGHT_KM
    scales = (_KM_PER_MILE,) if miles else (1, 0.001)
    return any(low <= number * scale <= high for number in numbers for scale in scales)
