"""What a spreadsheet's number format adds to a number: a date, or a side such as °W."""

import operator
import re
from datetime import datetime, timedelta
from typing import NamedTuple

from oos_core.inputs.files.cells import EAST, WEST, side_of
from oos_core.inputs.files.title_signs import counting
from oos_core.words import exact

_TOKEN = re.compile(r'"[^"]*"?|\[[^\]]*\]?|[\\_*].|general|e[+-]|west|east|.', re.I | re.S)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) ?(-?\d+\.?\d*)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_SIDE = re.compile(rf"(?<![^\W\d_])(?:deg|o(?=[ew]\b))?({EAST}|{WEST}|o)(?![^\W\d_])")
_PLAIN_NUMBER = re.compile(r"[+−－-]?[\d.,．]+ ?°?")


class _Section(NamedTuple):
    """The part of a format between two semicolons."""

    side: str  # E, W, nothing, or words that are not clearly either
    minus: bool
    date: bool
    for_text: bool
    condition: tuple[str, float] | None


class NumberFormat:
    """Turns a cell's value into text that keeps every digit, and any side that is shown."""

    def __init__(self, code: str, from_1904: bool = False) -> None:
        groups: list[list[str]] = [[]]
        for token in _TOKEN.findall(code):
            if token == ";":
                groups.append([])
            else:
                groups[-1].append(token)
        sections = [_section(tokens) for tokens in groups[:4]]
        # O is Ost beside a W, and Ouest beside an E.
        if other := {"OW": "E", "EO": "W"}.get("".join(sorted({s.side for s in sections}))):
            sections = [s._replace(side=s.side.replace("O", other)) for s in sections]
        self._text_side = sections[-1].side if sections[-1].for_text else ""
        self._sections = [each for each in sections[:3] if not each.for_text] or sections[:1]
        self._day_zero = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
        self.has_side = any(each.side for each in sections)
        self.matters = self.has_side or sections[0].date or sections[0].minus

    def text(self, text: str) -> str:
        if len(text) > 40 or not self.has_side or not _PLAIN_NUMBER.fullmatch(text.strip()):
            return text
        if self._text_side:
            return f"{text} {self._text_side}"
        # A number stored as text is shown without the W that its format was meant to add.
        return f"{text} as text, formatted W" if self._section_for(1).side == "W" else text

    def number(self, value: float) -> str:
        own, mirror = self._section_for(value), self._section_for(-value)
        if own.date:
            if not 0 <= value < 2_900_000:
                return "#VALUE!"
            return str(self._day_zero + timedelta(milliseconds=round(value * 86_400_000)))
        size = exact(abs(value))
        # Where the value and its format disagree, the text is one that no reader accepts.
        doubtful = f"{exact(value)} shown as {'-' * own.minus}{size} {own.side}".strip()
        if value >= 0:
            only_implied = not own.side and mirror.side == "E"
            past_180 = own.side == "W" and mirror.side != "W" and value > 180 and own.condition
            if value and (own.minus or only_implied or past_180):
                return doubtful
        elif not own.side:
            return doubtful if mirror.side == "W" else exact(value)
        elif own.side == mirror.side and (own is mirror or own.minus):
            return f"{exact(value)} {own.side}"
        elif own.side == "E" and mirror.side != "W":
            return f"{exact(value)} E" if own.minus else doubtful
        return f"{size} {own.side}".strip()

    def _section_for(self, value: float) -> _Section:
        sections = self._sections
        defaults = [(">" if len(sections) > 2 else ">=", 0.0), ("<", 0.0)]
        for section, default in zip(sections[:-1], defaults, strict=False):
            comparison, bound = section.condition or default
            if _COMPARISONS[comparison](value, bound):
                return section
        return sections[-1]


def _section(tokens: list[str]) -> _Section:
    literal, condition, date = "", None, False
    for token in map(str.lower, tokens):
        if match := _CONDITION.fullmatch(token):
            condition = match[1], float(match[2])
        elif token[0] in '"\\':
            literal += token[1:].strip('"')
        elif token.startswith("[$"):  # a currency symbol, which may be any text
            literal += token[2:-1].partition("-")[0]
        elif re.fullmatch(r"[dmyhs]|\[[hms]+\]", token):
            date = True
        else:
            literal += " " if token[0] in "[_*" or token in ("general", "e+", "e-") else token
    sides = {side_of(word) or word.upper() for word in _SIDE.findall(literal.replace("º", "°"))}
    words = re.sub(r"[\d#?.,*+-]", "", literal).strip()
    if not sides and counting(words) not in ("", "east"):
        sides = {words}
    minus = bool(re.match(r"[^\d#?]*[-−]\s*[\d#]", literal))
    return _Section("/".join(sorted(sides)), minus, date, "@" in tokens, condition)
