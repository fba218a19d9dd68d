"""An inclination or a node, as people type them."""

import math
import re

from oos_core.errors import Refusal
from oos_core.inputs.files.cells import parse_number, without_footnotes
from oos_core.inputs.files.title_signs import plain_words
from oos_core.words import quoted

DEGREES = re.compile(r"[(\[]?(?:°|º|deg\.?|degrees?)[)\]]?$", re.IGNORECASE)
_RADIANS = re.compile(r"(?<![a-z])rad(?:s|ians?)?(?![a-z])")
# Minutes, seconds, hours, and any fraction of a degree or of a radian.
_OTHER_UNIT = re.compile(
    r"(?<![a-z])(?:m(?:illi)?(?:rad|deg)|arc ?(?:min|sec)|min|sec|h(?:ours?|rs?)?\b|['′\"])"
    r"|0[.,]0*1(?!\d)|[x×*/] ?10|10 ?\^|1e-"
)
# Titles of a rate, an allowance or another day's orbit, which is not the plane to be reached.
NOT_THE_PLANE = re.compile(
    r"/ ?(?:y|a\b|d)|\bper\b|rate|drift|toler|error|launch|inject|transfer|gto|initial",
    re.IGNORECASE,
)


def _degrees(text: str, title: str) -> float:
    bare = DEGREES.sub("", cell := without_footnotes(text.strip()))
    number = parse_number(bare.lstrip("~≈"))
    if bare != cell or math.isnan(number):
        return number
    if _OTHER_UNIT.search(words := plain_words(title)):
        return math.nan
    return round(math.degrees(number), 8) if _RADIANS.search(words) else number


def parse_inclination(text: str, title: str = "") -> float:
    """In degrees, unless the column's title says radians."""
    if not 0 <= (degrees := _degrees(text, title)) <= 180:
        raise Refusal(f"Inclination must be from 0 to 180°, such as 2.5; got {quoted(text)}.")
    return degrees + 0.0


def parse_node(text: str, title: str = "") -> float:
    """The right ascension of the ascending node, from 0 to 360°."""
    if not -360 <= (degrees := _degrees(text, title)) <= 360:
        raise Refusal(f"The node must be from −360 to 360°, such as 80; got {quoted(text)}.")
    return round(degrees + 360, 10) if degrees < 0 else degrees + 0.0
