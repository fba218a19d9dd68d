"""Single values, as people type them."""

import math
import re
import unicodedata

from oos_core.errors import Refusal
from oos_core.system.fleet import MAX_MODULES, wrap_longitude
from oos_core.words import quoted

MAX_CELL_LENGTH = 1_000  # far past any value that is accepted
UNCALCULATED = "#UNCALCULATED!"  # stands for a formula that was saved without its result

# Terminal colours, control characters, lone surrogates, and invisible or reversing marks.
_UNPRINTABLE = re.compile(
    r"\x1b\[[\d;]*m|[\x00-\x1f\x7f-\x9f\xad\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069"
    r"\ud800-\udfff\ufeff\ufffe\uffff]"
)
_FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord("~"))}
_LOOKALIKES = _FULL_WIDTH | str.maketrans("−–‑º˚′’″”", "---°°''\"\"")
_DECIMAL = r"(?:\d+(?:[.,]\d*)?|[.,]\d+)"
_NUMBER = re.compile(rf"[+-]?{_DECIMAL}(?:e[+-]?\d+)?")
_LONGITUDE = re.compile(
    rf"""
    (?P<before>east|west|e|w)?\ ?(?P<sign>[+-])?\ ?
    (?:
        (?P<degrees>{_DECIMAL}(?:e[+-]?\d+)?)\ ?(?:°|deg\.?|degrees?)?
      | (?P<whole>\d+)\ ?[°:]\ ?
        (?P<minutes>[0-5]?\d(?:[.,]\d+(?!\ ?[':]\ ?\d))?)\ ?(?:'|:(?=\d)|(?!\d))\ ?
        (?:(?<=['\ :])(?P<seconds>[0-5]?\d(?:[.,]\d+)?)\ ?(?:"|'')?)?
    )
    \ ?(?P<after>east|west|e|w)?
    """,
    re.VERBOSE,
)


def clean_name(text: str) -> str:
    """The text on one line, without the characters that cannot be shown or stored."""
    visible = _UNPRINTABLE.sub("", " ".join(text.split()))
    return unicodedata.normalize("NFC", " ".join(visible.split())[:MAX_CELL_LENGTH])


def parse_number(text: str) -> float:
    """A number with a decimal point or comma, or NaN, which fails every range check."""
    plain = _plain(text)
    return _to_float(plain) if _NUMBER.fullmatch(plain) else math.nan


def parse_longitude(text: str, *, west_positive: bool = False) -> float:
    """Degrees east, from text such as -75.2, 284.8, 75.2W, 75,2° W or 75°12′W."""
    match = _LONGITUDE.fullmatch(_plain(text))
    if not match or (match["before"] and match["after"]):
        raise Refusal(
            f"Longitude must be in degrees, such as -75.2, 284.8 or 75.2W; got {_got(text)}."
        )
    if match["degrees"]:
        degrees = _to_float(match["degrees"])
    else:
        minutes = _to_float(match["minutes"]) + _to_float(match["seconds"] or "0") / 60
        degrees = round(_to_float(match["whole"]) + minutes / 60, 10)
    if degrees > 360:
        raise Refusal(f"Longitude must be between −360 and 360°; got {quoted(text)}.")
    side = match["before"] or match["after"]
    west = side.startswith("w") if side else west_positive
    if west and match["sign"] == "-":
        raise Refusal(
            f"Longitude {quoted(text)} is both negative and west, which could mean either side. "
            "Drop the minus sign, and write E or W."
        )
    return wrap_longitude(-degrees if west or match["sign"] == "-" else degrees)


def parse_modules(text: str) -> int:
    """The number of modules on one satellite."""
    if re.fullmatch(r"\+?\d{1,2}[.,]\d{3}", _plain(text)):
        raise Refusal(
            f"Modules {quoted(text)} could be units or thousands. Write it with digits only."
        )
    modules = parse_number(text)
    if not (1 <= modules <= MAX_MODULES and modules.is_integer()):
        raise Refusal(
            f"Modules must be a whole number from 1 to {MAX_MODULES:,}; got {_got(text)}."
        )
    return int(modules)


def _plain(text: str) -> str:
    # A leading apostrophe is how spreadsheet users keep a cell as text.
    return clean_name(text).lower().translate(_LOOKALIKES).removeprefix("'")


def _to_float(digits: str) -> float:
    return float(digits.replace(",", "."))


def _got(text: str) -> str:
    return quoted(text) if text.strip() else "nothing"
