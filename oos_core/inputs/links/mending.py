"""What mail and chat do to a link, undone wherever it has only one reading.

Each mender takes a key and its value, and gives the pairs that they stood for, or None. Working on
decoded pairs makes it the same whether or not a browser has written the link out again.
"""

import re
from collections import deque
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple
from urllib.parse import unquote

from oos_core.errors import Refusal
from oos_core.inputs.links.text import Pair, pairs_of
from oos_core.inputs.parameters import Parameter

_MOST_STEPS = 1_000
_TRACKER = (
    r"(?i:(?:utm|mtm|pk|hsa|mc|oly|vero|ga)_\w*|\w{1,5}clk?id|[gw]braid|_ga|_gl|_hs\w+|__hs\w+|"
    r"mkt_tok|igsh(?:id)?|srsltid|mibextid|trk|si|s_cid|ref(?:_src|_url)?|usp|xmt)"
)
_ESCAPED_AMPERSAND = re.compile(r"(?:amp;|#?0*38;|#?x0*26;|\?)+", re.IGNORECASE)
# Not "%", "-" or "_", with which a value may end.
_CLOSERS = ".,;:!?)]}>'\"”’»*`|/\\ 。，）"


def _readable(parameter: Parameter, text: str) -> bool:
    try:
        parameter.parse(text)
    except Refusal:
        return False
    return True


def _separated(text: str) -> list[Pair]:
    """The pairs that an encoded separator joined to a value."""
    key, _, rest = text.partition("=")
    # Where only the separator was encoded, the value after it is decoded already.
    if "=" in re.split("[&#]", rest)[0]:
        return [(key, rest)]
    return pairs_of(text.replace("#", "&"))


class _Damaged(NamedTuple):
    key: str
    text: str
    parameters: Mapping[str, Parameter]

    def tracking(self) -> list[Pair] | None:
        if self.key not in self.parameters and re.fullmatch(_TRACKER, self.key):
            fragment = re.search(r"#(?:fleet|pin\d|name\d)=.*", self.text, re.DOTALL)
            return _separated(fragment[0][1:]) if fragment else []
        added = re.search(rf"[?#]{_TRACKER}=[^#&]*", self.text)
        return added and [(self.key, self.text.replace(added[0], ""))]

    def ampersand(self) -> list[Pair] | None:
        escape = _ESCAPED_AMPERSAND.match(self.key)
        return escape and [(self.key[escape.end() :], self.text)]

    def encoding(self) -> list[Pair] | None:
        key, text = self.key, self.text
        if key not in self.parameters:
            if "=" in key:
                return pairs_of(key.replace("#", "&") + f"={text}" * bool(text))
            return [(unquote(key), text)] if "%3d" in key.lower() else None
        if joined := re.fullmatch(r"([^#&]*)(?:[#&]([\w;]+=.*)|#)", text, re.DOTALL):
            return [(key, joined[1]), *_separated(joined[2] or "")]
        return [(key, unquote(text))] if unquote(text) != text else None

    def punctuation(self) -> list[Pair] | None:
        parameter = self.parameters.get(self.key)
        if parameter is None:
            return None if self.text or self.key.strip(_CLOSERS) else []
        stripped = self.text.rstrip(_CLOSERS)
        # An ellipsis says that the value was cut short.
        if stripped == self.text or self.text[len(stripped) :].startswith(".."):
            return None
        return [(self.key, stripped)] if _readable(parameter, stripped) else None


_MENDERS = {
    _Damaged.tracking: "keys added for tracking",
    _Damaged.ampersand: "separators escaped for HTML",
    _Damaged.encoding: "separators or values encoded again",
    _Damaged.punctuation: "punctuation at its end",
}


def mend(
    pairs: Sequence[Pair], parameters: Mapping[str, Parameter], spared: Collection[str] = ()
) -> tuple[list[Pair], list[str]]:
    """The pairs as they were written, and a phrase for each kind of damage that was undone.

    A value that can be read is left as it is, and so is any under the `spared` keys.
    """
    waiting, sound, kinds = deque(pairs), [], {}
    for _ in range(_MOST_STEPS):
        if not waiting:
            break
        key, text = pair = waiting.popleft()
        whole = key in spared or (key in parameters and _readable(parameters[key], text))
        for mender, kind in () if whole else _MENDERS.items():
            if (mended := mender(_Damaged(key, text, parameters))) is not None:
                waiting.extendleft(reversed(mended))
                kinds[kind] = True
                break
        else:
            sound.append(pair)
    return [*sound, *waiting], list(kinds)
