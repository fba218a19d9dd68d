"""What can be wrong with a link, and the repairs to offer. None loses a value that can be read."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from difflib import get_close_matches
from typing import Any, NamedTuple

from oos_core.errors import Refusal
from oos_core.inputs.links.fleet import salvaged
from oos_core.inputs.parameters import Parameter
from oos_core.words import quoted


class Repair(NamedTuple):
    """A way out: changes to some keys, where None removes one, or else a whole new link."""

    label: str
    changes: Mapping[str, str | None] = {}
    link: str = ""


class Problem(NamedTuple):
    message: str
    repairs: Sequence[Repair]


LOST_FLEET = Problem(
    "This link was cut short at its “#”, and has lost its fleet. "
    "Ask for the whole link, or load the fleet's file.",
    [Repair("Go on with evenly spaced satellites", {"fleet": None})],
)


def _choice(key: str, parameter: Parameter, value: Any) -> Repair:
    if value is None:
        return Repair(f"Leave {parameter.label} unset", {key: None})
    words = quoted(parameter.describe(value))
    return Repair(f"Use {words} for {parameter.label}", {key: parameter.format(value)})


def _choices(key: str, parameter: Parameter, texts: Sequence[str]) -> list[Repair]:
    """A repair for each distinct value that can be read."""
    values = {}
    for text in texts:
        with suppress(Refusal):
            values[parameter.parse(text)] = True
    return [_choice(key, parameter, value) for value in values]


def _reset(key: str, parameter: Parameter) -> list[Repair]:
    return [Repair(f"Reset {parameter.label}", {key: None})]


def bad_value(key: str, parameter: Parameter, text: str, reason: str) -> Problem:
    """A value that has words of a message after it can still be had."""
    starts = re.findall(r"^(\S*[^\s.,;:!?)])[.,;:!?)]*\s+[^\W\d]{2}.*\s\w", text)
    if key == "fleet":
        starts = salvaged(text)
    return Problem(reason, _choices(key, parameter, starts) or _reset(key, parameter))


def given_twice(key: str, parameter: Parameter, texts: Sequence[str]) -> Problem:
    repairs = _choices(key, parameter, texts) or _reset(key, parameter)
    return Problem(f"The link gives {quoted(key)} twice, with different values.", repairs)


def unknown_key(
    key: str, text: str, parameters: Mapping[str, Parameter], given: Mapping[str, Sequence[str]]
) -> Problem:
    """The nearest real key is offered, by its own spelling or by its label's."""
    message = f"The link has an unknown key, {quoted(key)}."
    removal = Repair("Remove it from the link", {key: None})
    spellings = {re.sub(r"\W+", "_", each.label.lower()): k for k, each in parameters.items()}
    spellings |= {known: known for known in parameters}
    near = get_close_matches(re.sub(r"\W+", "_", key[:40].lower()).strip("_"), spellings, 1)
    if not near:
        return Problem(message, [removal])
    meant = spellings[near[0]]
    message += f" Did you mean {quoted(meant)}?"
    if not _choices(meant, parameters[meant], [text]):
        renamed = [Repair(f"Rename it to {meant}", {key: None, meant: text})]
        return Problem(message, [*renamed * (meant not in given), removal])
    choices = _choices(meant, parameters[meant], [text, *given.get(meant, ())])
    return Problem(message, [r._replace(changes={key: None, **r.changes}) for r in choices])
