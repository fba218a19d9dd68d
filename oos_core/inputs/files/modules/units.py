"""The units that a title or a cell of a module table may carry."""

import re
from decimal import Decimal
from typing import NamedTuple

from oos_core.inputs.files.number_formats import NumberFormat
from oos_core.inputs.files.title_signs import plain_words
from oos_core.inputs.quantities import in_hours, in_kg

ONE = Decimal(1)
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−", "0123456789--")
_POWER = re.compile(r"(?<![\d.,])10([⁻−-]?[⁰¹²³⁴-⁹]+)|(?<=[a-z])([⁻−-]¹)")
_CURRENCY = re.compile(
    r"(?:\bus|\b[acr])?[$€£¥₹₩]|(?:\b|(?<=\b[km]))(?:usd|eur|gbp|jpy|chf|cad|aud)\b"
)
_CODES = {"$": "usd", "us$": "usd", "€": "eur", "£": "gbp", "¥": "jpy"}
_SCALES = {"k": 3, "thousand": 3, "thousands": 3, "000": 3, "000s": 3, "1000": 3, "1000s": 3}
_SCALES |= {"million": 6, "millions": 6, "mio": 6, "1000000": 6}
_SCALES |= {"bn": 9, "billion": 9, "billions": 9, "1000000000": 9}
_SCALE = re.compile(
    rf"(?:x ?)?(?:(?P<word>{'|'.join(sorted(_SCALES, key=len, reverse=True))})"
    r"|(?:10 ?\^ ?|1?e)(?P<power>[+-]?\d\d?))(?!\d) ?(?:of )?"
)
_RATES = {"fit": "1e-9", "fits": "1e-9", "fpbh": "1e-9", "fpmh": "1e-6"}
_TRANSLATED = dict.fromkeys(("std", "stunden", "heures", "horas"), "h")
_TRANSLATED |= dict.fromkeys(("jahr", "jahre", "ans", "anos"), "years")
_PIECES = re.compile(r"x|pcs?|pieces?|ea|each|off|units?|modules?|spares?")


class Unit(NamedTuple):
    """What turns a number into hours, failures an hour, kg, money a year or a count."""

    kind: str = ""  # "time", "rate", "mass", "money" or "count"; empty if it is only a scale
    size: Decimal = ONE
    scale: Decimal = ONE  # as in "thousand hours" or "k$"
    currency: str = ""


def with_carets(text: str) -> str:
    """With 10⁶ as 10^6, which would otherwise pass for 106 or for a footnote."""
    return _POWER.sub(lambda m: "10" * bool(m[1]) + "^" + (m[1] or m[2]).translate(_RAISED), text)


def plain(text: str) -> str:
    """In small letters without brackets, and with " / " for "per"."""
    # A small m could be minutes or months.
    text = re.sub(r"(?<![A-Za-z])M(?=h|(?![A-Za-z.]))", " million ", with_carets(text))
    text = re.sub(r"(?<=\d),(?=000)", "", plain_words(text)).replace("×", " x ")
    text = re.sub(r"[()\[\]{},:;'’*†]|(?<!\d)\.|(?<=[a-z]{2})-(?=[a-z])", " ", text)
    text = re.sub(r"\b(?:p a|per annum|annual|annually|yearly)\b", " / year ", text)
    text = re.sub(r"\b(?:per|an?(?= (?:year|hour|day|month|sat)))\b|/", " / ", text)
    return " ".join(_TRANSLATED.get(word, word) for word in text.split())


def _scaled(text: str) -> tuple[Decimal, str]:
    if in_kg(ONE, text) or not (match := _SCALE.match(text)):
        return ONE, text
    power = _SCALES[match["word"]] if match["word"] else int(match["power"])
    return ONE.scaleb(power), text[match.end() :]


def _money(text: str) -> Unit | None:
    found = _CURRENCY.findall(text)
    rest = " ".join(_CURRENCY.sub(" ", text).split())
    rest = re.sub(r"/ (?:y|yr|year)\b", "", rest).strip()
    scale, rest = _scaled("million" if rest == "m" and found else rest)
    if rest or len(found) > 1:
        return None
    return Unit("money", ONE, scale, _CODES.get(found[0], found[0]) if found else "")


def _rate(text: str) -> Unit | None:
    if text in _RATES:
        return Unit("rate", Decimal(_RATES[text]))
    text = re.sub(r"\b([a-z]+) ?\^?-1$", r"/ \1", text)
    above, slash, below = (part.strip() for part in text.partition("/"))
    share, rest = _scaled(re.sub(r"\b(?:failures?|fails?|f)\b|^1$", "", above).strip())
    period, unit = _scaled(below)
    # "λ × 10⁶ /h" is written both for millions and for millionths.
    if not slash or rest or share > 1 or not (hours := in_hours(period, unit)):
        return None
    return Unit("rate", share / hours) if period >= 1 else None


def unit_of(words: str, *, money: bool = False) -> Unit | None:
    """The unit that these `plain` words are, if they are one. "/ year" is a rate, or `money`."""
    scale, rest = _scaled(words)
    if not rest:
        return Unit(scale=scale)
    if hours := in_hours(ONE, rest):
        return Unit("time", hours, scale)
    if kg := in_kg(ONE, rest):
        return Unit("mass", kg, scale)
    if _PIECES.fullmatch(words):
        return Unit("count")
    return _money(words) if money or _CURRENCY.search(words) else _rate(words)


def unit_in(cell: str) -> Unit | None:
    """The unit that is a cell's whole text. A capital alone, as in Y for yes, is a code."""
    text = cell.strip()
    unit = None if len(text) == 1 and text.isupper() else unit_of(plain(text[:60]))
    return unit if unit and unit.kind else None


class UnitFormat(NumberFormat):
    """A spreadsheet's number format, which may show a unit that the cell does not hold."""

    def __init__(self, code: str, from_1904: bool = False) -> None:
        super().__init__(code, from_1904)
        first = re.sub(r"\[\$([^-\]]*)[^\]]*\]", r'"\1"', code)  # a currency, as in [$€-407]
        first = re.sub(r"\[[^\]]*\]|[_*].", "", first).partition(";")[0]
        words = "".join(a or b for a, b in re.findall(r'"([^"]*)"|\\(.)', first)).strip()
        # A comma after the digits divides what is shown, so the cell holds the whole number.
        divided = re.search(r"[0#],+(?![0#,])", first)
        self._unit = words if re.search(r"[^\W\d]|[$€£¥]", words) and not divided else ""
        self.has_side, self.matters = False, self.matters or bool(self._unit)

    def number(self, value: float) -> str:
        if not self._unit:
            return super().number(value)
        digits = re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value))  # 1.125 could be 1,125
        return f"{digits} {self._unit}"
