"""The text of a link: keys and values, in a query and a fragment."""

from collections.abc import Mapping
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, urlencode

from oos_core.errors import Refusal
from oos_core.inputs.links.page_keys import PAGE_PARAMETERS
from oos_core.inputs.parameters import Parameter
from oos_core.words import quoted

VERSION = "1"
MAX_LINK_LENGTH = 1_500_000
MAX_KEYS = 100
# Long values go after the "#", which a browser never sends, so no proxy's limit applies to them.
FRAGMENT_PREFIXES = ("fleet", "pin", "name")


class Reading(NamedTuple):
    """The values that a link gives, and what is wrong with each of its other keys."""

    values: dict[str, Any]
    problems: dict[str, str]


def _pairs(link: str) -> list[tuple[str, str]]:
    if len(link) > MAX_LINK_LENGTH:
        raise Refusal(f"A link may have at most {MAX_LINK_LENGTH:,} characters.")
    address, _, fragment = link.strip().partition("#")
    if "?" in address or address.lower().startswith(("http://", "https://", "/")):
        path, _, address = address.partition("?")
        if "=" in path:
            raise Refusal("A link's keys must come after its “?”.")
    try:
        return parse_qsl(f"{address}&{fragment}", keep_blank_values=True, max_num_fields=MAX_KEYS)
    except ValueError:
        raise Refusal(f"A link may have at most {MAX_KEYS} keys.") from None


def read_link(link: str, inputs: Mapping[str, Parameter]) -> Reading:
    """Read the `inputs` and the page's keys from a link or its query, keeping every good value."""
    parameters = {**inputs, **PAGE_PARAMETERS}
    values: dict[str, Any] = {}
    problems: dict[str, str] = {}
    texts: dict[str, str] = {}
    for key, text in _pairs(link):
        try:
            if key in problems:
                continue
            if texts.setdefault(key, text) != text:
                raise Refusal(f"The link gives {quoted(key)} twice, with different values.")
            if key == "v":
                if text != VERSION:
                    raise Refusal(
                        f"This release reads version {VERSION} links; got {quoted(text)}."
                    )
            elif key not in parameters:
                raise Refusal(f"The link has an unknown key, {quoted(key)}.")
            elif key not in values and (text.strip() or not parameters[key].unset):
                values[key] = parameters[key].parse(text)
        except Refusal as refusal:
            values.pop(key, None)
            problems[key] = str(refusal)
    return Reading(values, problems)


def write_link(texts: Mapping[str, str]) -> str:
    """The query and fragment that hold `texts`."""
    long = {key: text for key, text in texts.items() if key.startswith(FRAGMENT_PREFIXES)}
    short = {key: text for key, text in texts.items() if key not in long}
    return "?" + urlencode({"v": VERSION} | short) + (f"#{urlencode(long)}" if long else "")
