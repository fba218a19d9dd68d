"""A fleet as one link value."""

from dataclasses import dataclass
from functools import lru_cache

from pydantic import TypeAdapter

from oos_core.errors import Refusal
from oos_core.inputs.links.packing import Origin, packed, unpacked, unpacking, used
from oos_core.inputs.parameters import Parameter
from oos_core.system.fleet import Caution, Fleet, Satellite
from oos_core.words import quoted

# Names, longitudes, modules, operators, cautions. Columns pack tighter than rows.
_COLUMNS = TypeAdapter(
    tuple[list[str], list[float], list[int], list[str], list[tuple[Caution, ...]]]
)


@lru_cache(maxsize=16)
def _pack(fleet: Fleet, origin: Origin) -> str:
    """Fleets are equal whatever their notes, so the cache needs those apart."""
    rows = [(s.name, s.longitude_deg, s.modules, s.operator, s.cautions) for s in fleet.satellites]
    return packed(list(zip(*rows, strict=True)), origin)


@lru_cache(maxsize=16)
def _unpack(value: str) -> Fleet:
    with unpacking("fleet"):
        text, origin, titles = unpacked(value)
        columns = _COLUMNS.validate_json(text, strict=True)
        satellites = tuple(Satellite(*row) for row in zip(*columns, strict=True))
        return Fleet(satellites, *origin, columns=titles)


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
        return _pack(value, (value.source, value.skipped, value.notes, used(value.columns)))

    def describe(self, value: Fleet | None) -> str:
        if value is None:
            return self.unset
        return f"{len(value.satellites):,} satellites, {value.modules:,} modules"
