"""A fleet as one link value: JSON columns and then its notes, each deflated, in URL-safe Base64."""

import base64
import json
import re
import zlib
from dataclasses import dataclass
from functools import lru_cache

from pydantic import TypeAdapter

from oos_core.errors import Refusal
from oos_core.inputs.parameters import Parameter
from oos_core.system.fleet import Caution, Column, Fleet, Satellite
from oos_core.words import quoted

MAX_UNPACKED_BYTES = 4_000_000

# Names, longitudes, modules, operators, cautions. Columns pack tighter than rows.
_COLUMNS = TypeAdapter(
    tuple[list[str], list[float], list[int], list[str], list[tuple[Caution, ...]]]
)
# The format, what was skipped, what was assumed, and the columns that were used.
Origin = tuple[str, tuple[str, ...], tuple[str, ...], tuple[tuple[str, str], ...]]
_ORIGIN = TypeAdapter(Origin)
_DAMAGED = (
    "The link's fleet is damaged, perhaps cut short in a message. "
    "Copy the whole link again, or load the fleet's file."
)


def _deflated(value: object) -> bytes:
    return zlib.compress(json.dumps(value, separators=(",", ":"), ensure_ascii=False).encode(), 9)


def _inflated(content: bytes) -> tuple[bytes, bytes]:
    """The first stream's text, and whatever follows that stream."""
    inflater = zlib.decompressobj()
    text = inflater.decompress(content, MAX_UNPACKED_BYTES)
    if inflater.unconsumed_tail and not inflater.eof:
        raise Refusal(f"The link's fleet unpacks to more than {MAX_UNPACKED_BYTES:,} bytes.")
    if not inflater.eof:
        raise ValueError("the checksum is missing")
    return text, inflater.unused_data


def _encoded(content: bytes) -> str:
    return base64.urlsafe_b64encode(content).decode().rstrip("=")


@lru_cache(maxsize=16)
def _pack(fleet: Fleet, origin: Origin) -> str:
    """Fleets are equal whatever their notes, so the cache needs those apart."""
    rows = [(s.name, s.longitude_deg, s.modules, s.operator, s.cautions) for s in fleet.satellites]
    columns = _deflated(list(zip(*rows, strict=True)))
    return _encoded(columns + _deflated(origin) if any(origin) else columns)


@lru_cache(maxsize=16)
def _unpack(packed: str) -> Fleet:
    try:
        if not re.match(r"[\w=-]", packed.rstrip()[-1:]):  # Base64 would pass over it unsaid
            raise ValueError("it ends in punctuation")
        text, rest = _inflated(base64.urlsafe_b64decode(packed + "=="))
        columns = _COLUMNS.validate_json(text, strict=True)
        satellites = tuple(Satellite(*row) for row in zip(*columns, strict=True))
        if not rest:
            return Fleet(satellites)
        text, rest = _inflated(rest)
        if rest:
            raise ValueError("the checksum is not at the end")
        source, skipped, notes, used = _ORIGIN.validate_json(text, strict=True)
        titles = tuple(Column(title, role, "") for title, role in used)
        return Fleet(satellites, source, skipped, notes, columns=titles)
    except Refusal:
        raise
    except (ValueError, zlib.error):
        raise Refusal(_DAMAGED) from None


def salvaged(packed: str) -> list[str]:
    """The satellites alone, if they are whole and only what follows them is damaged."""
    letters = re.sub(r"[^\w-]", "", packed, flags=re.ASCII)
    content = base64.urlsafe_b64decode(letters + "A" * (len(letters) % 4 == 1) + "==")
    try:
        rest = _inflated(content)[1]
    except (ValueError, zlib.error):
        return []
    return [_encoded(content[: len(content) - len(rest)])]


@dataclass(frozen=True, kw_only=True)
class PackedFleet(Parameter):
    """The link key that carries a fleet."""

    def check(self, value: object) -> Fleet:
        if not isinstance(value, Fleet):
            raise Refusal(f"{self.label} must come from read_fleet; got {quoted(value)}.")
        return value

    def _parse(self, text: str) -> Fleet:
        return _unpack(text)

    def format(self, value: Fleet) -> str:
        used = tuple((column.title, column.role) for column in value.columns if column.role)
        return _pack(value, (value.source, value.skipped, value.notes, used))

    def describe(self, value: Fleet | None) -> str:
        if value is None:
            return self.unset
        return f"{len(value.satellites):,} satellites, {value.modules:,} modules"
