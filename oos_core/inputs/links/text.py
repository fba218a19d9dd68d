"""The text of a link: keys and values, in a query and a fragment."""

import re
from collections.abc import Iterable, Mapping, Sequence
from urllib.parse import parse_qsl, urlencode

from oos_core.errors import Refusal
from oos_core.inputs.links.page_keys import PIN_SLOTS

VERSION = "1"
# Long values go after the "#", which a browser never sends, so no proxy's limit applies to them.
# Mail and chat may cut a link there, so the query's key `MORE` lists them by these codes.
MORE = "more"
FRAGMENT_CODES = {"fleet": "f", "modules": "m", "title": "t"} | {
    f"{key}{slot}": f"{key[0]}{slot}" for slot in PIN_SLOTS for key in ("pin", "name")
}

ENCODED_EQUALS = re.compile("%(?:25)*3[dD]")

Pair = tuple[str, str]


def pairs_of(query: str) -> list[Pair]:
    return parse_qsl(query, keep_blank_values=True)


def keys_part(link: str) -> str:
    """The query and fragment of a whole link, or of just its query, joined as one query."""
    address, _, fragment = link.strip().partition("#")
    path, *query = re.split(r"\?" if "?" in address else "%(?:25)*3[fF]", address, maxsplit=1)
    if "?" in address or re.match(r"\W?https?[:%]|/|$", path, re.IGNORECASE):
        if "=" in path or ENCODED_EQUALS.search(path):
            raise Refusal("A link's keys must come after its “?”.")
        address = "".join(query)
    return f"{address}&{fragment}"


def codes_of(keys: Iterable[str]) -> str:
    """The value of `MORE` for a link that holds these keys."""
    return "-".join(sorted({FRAGMENT_CODES[key] for key in keys if key in FRAGMENT_CODES}))


def join_link(pairs: Sequence[Pair]) -> str:
    """A query and a fragment that hold exactly these pairs."""
    long = urlencode([pair for pair in pairs if pair[0] in FRAGMENT_CODES], errors="replace")
    short = urlencode([pair for pair in pairs if pair[0] not in FRAGMENT_CODES], errors="replace")
    return f"?{short}#{long}".removesuffix("#")


def write_link(texts: Mapping[str, str]) -> str:
    """A link of today's version that holds `texts`."""
    more = {MORE: codes} if (codes := codes_of(texts)) else {}
    return join_link([*({"v": VERSION} | more | dict(texts)).items()])
