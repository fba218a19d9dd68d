"""One cell of a module table as a number in hours, kg, money or modules."""

import re
from decimal import Decimal
from typing import NamedTuple

from oos_core.errors import Refusal
from oos_core.inputs.files.cells import UNCALCULATED, clean_name, uncalculated, without_footnotes
from oos_core.inputs.files.modules.titles import KINDS
from oos_core.inputs.files.modules.units import ONE, Unit, plain, unit_of, with_carets
from oos_core.system.module_table import LIMITS
from oos_core.words import quoted

# The field of `ModuleType` that each role fills.
FIELDS = {"modules": "modules", "each": "modules", "mtbf": "mtbf_hours", "rate": "mtbf_hours"}
FIELDS |= {"repair": "repair_hours", "mass": "mass_kg", "cost": "cost_per_year", "stock": "stock"}
UNKNOWN = re.compile(r"[-–—?]*|n/a|n\.a\.|nan?|none|null|tb[acd]|unknown", re.IGNORECASE)

_EXAMPLES = {
    "mtbf": "a time, such as 20000, 20000 h or 2.5 years",
    "rate": "a rate, such as 250 FIT or 0.02 a year",
    "repair": "a time, such as 4, 4 h or 2 days",
    "mass": "a mass, such as 12, 12 kg or 26 lb",
    "cost": "an amount a year, such as 50000 or $50k",
}
_QUANTITY = re.compile(
    r"['~≈]? ?(?P<before>(?:US|[ACR])?[$€£¥₹₩]|USD|EUR|GBP|JPY|CHF|CAD|AUD)? ?(?P<sign>[-+−]?)"
    r"(?:(?P<digits>[0-9]{1,3}(?:[ '’][0-9]{3})+(?:[.,][0-9]+)?|[.,]?[0-9][0-9.,]*)"
    r"(?:(?:[eE]| ?[x×*·] ?10\^)(?P<power>[-+−]?[0-9]{1,3}))?(?![0-9^])|10\^(?P<ten>-?[0-9]{1,2}))"
    r"(?P<unit>.*)"
)
# A number with each decimal mark, whose thousands may be parted by the other.
_WRITTEN = {
    mark: re.compile(rf"(?:[1-9]\d{{0,2}}(?:[{other}]\d{{3}})+|\d*)(?:[{mark}]\d*)?")
    for mark, other in (".,", ",.")
}


class Quantity(NamedTuple):
    """What a cell says, before its title is heeded."""

    text: str
    numbers: dict[str, Decimal]  # for each decimal mark that it could have been written with
    unit: Unit

    @property
    def in_doubt(self) -> bool:
        return len(set(self.numbers.values())) > 1

    def number(self, mark: str) -> Decimal:
        """With this decimal mark, where that is in doubt. With none, a doubt is refused."""
        if self.in_doubt and not mark:
            low, high = (f"{each.normalize():f}" for each in sorted(self.numbers.values()))
            raise Refusal(
                f"{quoted(self.text)} could be {low} or {high}. Write thousands with digits only, "
                "or give a decimal one digit more."
            )
        return self.numbers[mark] if self.in_doubt else next(iter(self.numbers.values()))


def label(role: str) -> str:
    return "Failure rate" if role == "rate" else LIMITS[FIELDS[role]][0]


def _quantity(text: str, role: str) -> Quantity | None:
    if len(text) > 60 or not (match := _QUANTITY.fullmatch(text)):
        return None
    digits = re.sub("[ '’]", "", match["digits"] or "1")
    sign, power = match["sign"], match["power"] or match["ten"] or "0"
    numbers = {
        mark: Decimal(
            f"{sign}{digits.replace(other, '').replace(mark, '.')}e{power}".replace("−", "-")
        )
        for mark, other in (".,", ",.")
        # No thousands are parted before a power of ten, nor in two ways.
        if _WRITTEN[mark].fullmatch(digits)
        and not (other in digits and (match["power"] or digits != match["digits"]))
    }
    unit = unit_of(plain(f"{match['before'] or ''} {match['unit']}"), money=role == "cost")
    return (
        Quantity(text, numbers, unit) if numbers and unit and not _runs_on(match["unit"]) else None
    )


def _runs_on(unit: str) -> bool:
    """As in "20 1000", where more digits follow with nothing to say that they scale."""
    return bool(re.match(r"[\s(\[,;:'*]*(?!1 ?/)\d|\s*[eE][-+]?\d", unit))


def quantity(cell: str, role: str) -> Quantity:
    if cell == UNCALCULATED:
        raise uncalculated(label(role))
    text = with_carets(clean_name(cell))
    if found := _quantity(text, role) or _quantity(without_footnotes(text), role):
        return found
    got = quoted(text) if text else "nothing"
    raise Refusal(f"{label(role)} must be {_EXAMPLES.get(role, 'a whole number')}; got {got}.")


def _unit(cell: Quantity, role: str, titled: Unit) -> Unit:
    own = cell.unit
    # A column that is titled only "MTBF" may give some modules' rates instead.
    allowed = {"", KINDS[role]} | ({"rate"} if role == "mtbf" and titled == Unit() else set())
    if own.kind not in allowed:
        raise Refusal(f"{quoted(cell.text)} is a {own.kind}, but its column holds a {KINDS[role]}.")
    if titled.scale != 1 and own.scale != 1:
        raise Refusal(f"{quoted(cell.text)} and its title both give a multiple. Keep one.")
    if own.kind and own.kind != "money" and titled.scale == 1:
        return own
    if own.kind in ("time", "mass", "rate"):
        raise Refusal(
            f"{quoted(cell.text)} has a unit, but its title gives a multiple. Keep one of them."
        )
    if role == "rate" and not titled.kind:
        raise Refusal(
            f"The failure rate {quoted(cell.text)} has no unit. Give one in the title or the "
            "cell, such as FIT, per 10⁶ h or a year."
        )
    return titled._replace(scale=titled.scale * own.scale)


def value(cell: Quantity, role: str, titled: Unit, mark: str) -> float:
    """For the role's field. A rate becomes an MTBF."""
    unit = _unit(cell, role, titled)
    amount = cell.number(mark) * unit.size * unit.scale
    if unit.kind == "rate":
        if amount <= 0:
            raise Refusal(f"A failure rate must be above zero; got {quoted(cell.text)}.")
        amount = ONE / amount
    _, low, high, symbol = LIMITS[FIELDS[role]]
    whole = KINDS[role] == "count"
    if not low <= amount <= high or (whole and amount != amount.to_integral_value()):
        name = "The MTBF that it gives" if unit.kind == "rate" else label(role)
        hint = " If that is not in hours, give its unit." * (role == "mtbf" and not unit.kind)
        raise Refusal(
            f"{name} must be {'a whole number ' * whole}from {low:,.0f} to {high:,.0f}{symbol}; "
            f"got {quoted(cell.text)}.{hint}"
        )
    if whole:
        return int(amount)
    return float(f"{amount:.12g}") if unit.kind == "rate" else float(amount) + 0.0


def typed(text: str, role: str) -> float:
    """From the page, where the point is the decimal mark, as in its every other box."""
    cell = quantity(text, role)
    return value(cell, role, Unit(), ".")
