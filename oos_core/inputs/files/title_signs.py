"""Which way plain longitudes count, where a title such as "Longitude (+W/-E)" says so."""

import html
import re
import unicodedata
from itertools import pairwise, product
from typing import Literal

from oos_core.inputs.files.cells import EAST, WEST, side_of

# "signed west" also says that a negative number is east, which "west" leaves in doubt.
Counting = Literal["", "east", "west", "signed west", "doubtful"]

SIDE_WORD = rf"(?<![^\W\d])(?:deg|long?|longitude)?(?P<side>{EAST}|{WEST})(?:long?)?(?![^\W])"
_LOOKALIKES = str.maketrans("−–—‑_º˚", "---- °°")
_NOT_SIDES_OR_SIGNS = re.compile(
    r"\bw\.? ?r\.? ?t\b\.?|\bw/o? (?!east|ost|deg)(?=[a-z]{2})|\be\.g\.|\bi\.e\."
    r"|\best\.|\bwgs ?-?84|(?<![\d.])[+-]?\d[\d.]*+ ?°? ?(?:to|bis|a|\.\.\.?|[-,/]) ?[+-]?\d[\d.]*"
)
_TOKEN = re.compile(
    rf"""{SIDE_WORD}
    | (?P<plus>\bpos(?:iti[vf]\w*)?\b|\bplus\b|>=?\ ?0|\+(?!\d)(?:ve\b)?)
    | (?P<minus>\bneg(?:ati[vf]\w*)?\b|\bminus\b|\bmoins\b|\bmenos\b|<=?\ ?0|-ve\b
        | (?<=[(\[=:,;/"'“‘])\ ?-(?!\d) | (?<!\w)-(?=°?[a-z]) | -(?=\ ?(?:[=:,;/)\]"'”’]|$))
        | -(?=\ (?:for|if|means)\b)
        | (?<=\w)-(?=\ ) | (?<=[+-]\ [ew]\ )- | (?<=[+]\ (?:ea|we)st\ )-)
    | (?P<word>[^\W\d]+)
    """,
    re.VERBOSE,
)
# The words that leave a side's meaning as it is. "West Africa" and "not west" do not.
_HARMLESS = re.compile(
    r"long?|lng|l|longitud\w*|lange\w*|lengte\w*|slots?|posi\w*|locations?|orbit\w*|geo\w*|nom\w*|"
    r"sub|sat\w*|spacecraft|deg\w*|gra[du]\w*|decimal|dd|dms|of|in|is|are|as|to|for|from|the|and|or|"
    r"a|al|el|de|la|vers|nach|hacia|par|pour|para|fur|ist|von|greenwich|prime|meridian|values?|"
    r"numbers?|all|sign|signed|means?|count\w*|measured|given|increas\w*|mean|current|assigned|"
    r"planned|actual|at|epoch|hemisphere|convention|units?|if|when|with|towards?|note|use"
)
_UNCLEAR = re.compile(
    r"""
      \b(?:not|non|never|nicht|pas|unless|except|opposite|clockwise|negated)\b
    | \b(?:revers|invert|invers|flipp) | [×*]\ ?-1\b
    | (?:[°(\[]|deg\w*)\ ?o\b(?!\ ?/) | (?<![/\w])(?<!/\ )o[\])]?$  # Ost, or Ouest
    | (?:[°(\[]|deg\w*)\ ?[vz](?:[)\]]|$)  # vest, západ
    | \+[\d.]+\ ?°?\ ?[(=]?\ ?w | -[\d.]+\ ?°?\ ?[(=]?\ ?e
    | ^\w+\ -w\w*$  # a dash, or a minus sign
    """,
    re.VERBOSE,
)
# Words that are, or may hold, "west" in a spelling or a language that is not read.
_WEST_LIKE = re.compile(
    unicodedata.normalize(
        "NFKD",
        r"(?<!lo|ne|fe)west|(?<=degree)s?w|^(?:occ$|occident|poni?ente|zachod|zapad|lansi|bat[iı]$|"
        r"barat|nyugat|wst$|lw$|vestu|з$|запад|зах|δυτ)|غرب|מערב|서경|西",
    )
)
_EITHER = re.compile(r"[\s°\d.+(){}-]*(?:/|-|\||,|or|oder|ou|o|and|&|to(?= ?[+\d]))?[\s°\d.+(-]*")


def plain_words(title: str) -> str:
    """In lower case and without accents, with "lonWest" and "lon_west" as two words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", html.unescape(title)).translate(_LOOKALIKES)
    return re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spaced)).lower()


def _telling_words(title: str) -> str:
    words = _NOT_SIDES_OR_SIGNS.sub(" ", " ".join(plain_words(title[:300]).split()))
    return re.sub(r"(?<=[a-z])(?<!deg)(?=[东東西])", " ", words)


def is_understood(title: str) -> bool:
    """Whether every word is known, so that none can be "west" in another language."""
    words = (each["word"] for each in _TOKEN.finditer(_telling_words(title)))
    return all(_HARMLESS.fullmatch(word) for word in words if word)


def counting(title: str) -> Counting:
    """The way that the title counts plain numbers, or nothing if it does not say."""
    words = _telling_words(title)
    if _UNCLEAR.search(words):
        return "doubtful"
    found = list(_TOKEN.finditer(words))
    tokens = [each for each in found if not each["word"]]
    if any(_WEST_LIKE.search(each["word"] or "") for each in found):
        return "doubtful"
    marks = "".join(side_of(t["side"] or "") or ("+" if t["plus"] else "-") for t in tokens)
    if marks in ("EW+-", "WE-+", "+-EW", "-+WE"):
        return "east"
    if re.search(r"\+ ?/ ?-|- ?/ ?\+", words) and len(set(marks) - set("+-")) < 2:
        return counting(re.sub(r"\+ ?/ ?-|- ?/ ?\+", " ", words))
    if not set(marks) & set("EW"):
        return "doubtful" if "negati" in words and "+" not in marks else ""
    if set(marks) == {"E"}:
        return "east"
    if set(marks) == {"W"}:
        return "west" if is_understood(title) else "doubtful"
    if set(marks) == set("EW"):
        either = len(marks) == 2 and _EITHER.fullmatch(words[tokens[0].end() : tokens[1].start()])
        return "" if either else "doubtful"
    positive = _positive_side(marks, [words[a.end() : b.start()] for a, b in pairwise(tokens)])
    if positive == "W":
        return "signed west" if is_understood(title) else "doubtful"
    return "east" if positive else "doubtful"


def _positive_side(marks: str, gaps: list[str]) -> str:
    """Pair each sign with the side next to it, across as little punctuation as can be."""
    signs = [index for index, mark in enumerate(marks) if mark in "+-"]
    if len(signs) > 4:
        return ""
    readings: dict[int, set[str]] = {}
    for steps in product((-1, 1), repeat=len(signs)):
        pairs = {sign + step: sign for sign, step in zip(signs, steps, strict=True)}
        if len(pairs) < len(signs) or not all(
            0 <= side < len(marks) and marks[side] in "EW" for side in pairs
        ):
            continue
        positive = {"E" if marks[a] + marks[b] in ("E+", "W-") else "W" for a, b in pairs.items()}
        # A side with no sign, as in "°W; negative east", is the one that counts.
        alone = {mark for index, mark in enumerate(marks) if mark in "EW" and index not in pairs}
        cost = sum(bool(re.search(r"[,;/()\[\]]", gaps[min(pair)])) for pair in pairs.items())
        readings.setdefault(cost, set()).update(positive, alone if len(alone) == 1 else ())
    sides = readings[min(readings)] if readings else set()
    return sides.pop() if len(sides) == 1 else ""
