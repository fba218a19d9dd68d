"""A fleet as one link value: JSON columns, deflated, in URL-safe Base64."""

import base64
import json
import zlib
from dataclasses import dataclass
from functools import lru_cache

from pydantic import TypeAdapter

from oos_core.errors import Refusal
from oos_core.inputs.parameters import Parameter
from oos_core.system.fleet import Caution, Fleet, Satellite
from oos_core.words import quoted

MAX_UNPACKED_BYTES = 4_000_000

# Names, longitudes, modules, operators, cautions. Columns pack tighter than rows.
_COLUMNS = TypeAdapter(
    tuple[list[str], list[float], list[int], list[str], list[tuple[Caution, ...]]]
)


@lru_cache(maxsize=16)
def _pack(fleet: Fleet) -> str:
    rows = [(s.name, s.longitude_deg, s.modules, s.operator, s.cautions) for s in fleet.satellites]
    text = json.dumps(list(zip(*rows, strict=True)), separators=(",", ":"), ensure_ascii=False)
    return base64.urlsafe_b64encode(zlib.compress(text.encode(), 9)).decode().rstrip("=")


@lru_cache(maxsize=16)
def _unpack(packed: str) -> Fleet:
    inflater = zlib.decompressobj()
    try:
        text = inflater.decompress(base64.urlsafe_b64decode(packed + "=="), MAX_UNPACKED_BYTES)
        if inflater.unconsumed_tail:
            raise Refusal(f"The link's fleet unpacks to more than {MAX_UNPACKED_BYTES:,} bytes.")
        if not inflater.eof or inflater.unused_data:
            raise ValueError("the checksum is not at the end")
        columns = _COLUMNS.validate_json(text, strict=True)
        return Fleet(tuple(Satellite(*row) for row in zip(*columns, strict=True)))
    except Refusal:
        raise
    except (ValueError, zlib.error):
        raise Refusal(
            "The link's fleet is damaged, perhaps cut short in a message. "
            "Copy the whole link again, or load the fleet's file."
        ) from None


@dataclass(frozen=True, kw_only=True)
class PackedFleet(Parameter):
    """The link key that carries a fleet."""

    def check(self, value: object) -> Fleet:
        if not isinstance(value, Fleet):
            raise Refusal(f"{self.label} must come from read_fleet; got {quoted(value)}.")
        return value

    def parse(self, text: str) -> Fleet:
        return _unpack(text)

    def format(self, value: Fleet) -> str:
        return _pack(value)

    def describe(self, value: Fleet | None) -> str:
        if value is None:
            return self.unset
        return f"{len(value.satellites):,} satellites, {value.modules:,} modules"
