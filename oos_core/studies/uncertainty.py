"""An MTBF that is lognormal: the scenario's is its median, and `mtbf_factor` its 90% span."""

import math
from collections.abc import Callable
from dataclasses import replace
from statistics import NormalDist

from oos_core.inputs.depots import fixed_capacity
from oos_core.inputs.scenario import Scenario, number
from oos_core.studies import sizing
from oos_core.studies.results import Chance, Design
from oos_core.words import hours

_NORMAL = NormalDist()
BAND_DEVIATIONS = _NORMAL.inv_cdf(0.95)
# Beyond the last of these, less than one chance in a thousand is left.
_LADDER = (0.0, 0.75, 1.5, 2.25, 3.1)
# In deviations: a simulation cannot tell nearer ones apart.
_FORMULA_PRECISION, _SIMULATED_PRECISION = 0.002, 0.06


def mtbf_at(scenario: Scenario, deviations: float) -> float:
    return scenario.mtbf * scenario.mtbf_factor ** (deviations / BAND_DEVIATIONS)


def deviations_to(scenario: Scenario, mtbf_hours: float) -> float:
    return BAND_DEVIATIONS * math.log(mtbf_hours / scenario.mtbf) / math.log(scenario.mtbf_factor)


def chance_below(scenario: Scenario, mtbf_hours: float) -> float:
    return _NORMAL.cdf(deviations_to(scenario, mtbf_hours))


def known(scenario: Scenario, deviations: float) -> Scenario:
    """With an MTBF that is certain: so far from the median, or as near to that as is accepted."""
    limits = number("mtbf")
    mtbf = min(max(mtbf_at(scenario, deviations), limits.low), limits.high)
    return replace(scenario, mtbf=mtbf, mtbf_factor=1, confidence=0.5)


def cautious_deviations(scenario: Scenario) -> float:
    return -_NORMAL.inv_cdf(scenario.confidence)


def cautious_case(scenario: Scenario) -> Scenario | None:
    """What to size the depot for, if it is sized to a confidence."""
    if scenario.mtbf_factor == 1 or scenario.confidence == 0.5:
        return None
    if fixed_capacity(scenario) is not None or scenario.budget is not None:
        return None
    return known(scenario, cautious_deviations(scenario))


def chance(scenario: Scenario, depot: Scenario, design_of: Callable[[Scenario], Design]) -> Chance:
    """That the MTBF is no shorter than the least with which the `depot` meets the requirement.

    The search steps outward from the median. Far beyond that least, overloaded servicers may hold
    the demand back until the fill rate is met again, and that does not count.
    """
    designs: list[Design] = []

    def meets(deviations: float) -> bool:
        designs.append(design_of(known(depot, deviations)))
        return sizing.meets(scenario, designs[-1].point)

    def found(deviations: float, *, bounded: bool) -> Chance:
        return Chance(
            share=1 - _NORMAL.cdf(deviations),
            least_mtbf_hours=mtbf_at(scenario, deviations) if bounded else None,
            simulated=any(each.model == "simulated" for each in designs),
            provisional=any(each.provisional for each in designs),
        )

    at_median = meets(0)
    steps = {*_LADDER, -cautious_deviations(scenario)} if at_median else _LADDER
    near = 0.0
    for step in sorted(steps)[1:]:
        far = -step if at_median else step
        if meets(far) != at_median:
            break
        near = far
    else:
        return found(near, bounded=False)
    while True:
        middle, formula = (near + far) / 2, designs[-1].model != "simulated"
        if abs(far - near) < 2 * (_FORMULA_PRECISION if formula else _SIMULATED_PRECISION):
            return found(middle, bounded=True)
        near, far = (middle, far) if meets(middle) == at_median else (near, middle)


def refused_with_confidence(case: Scenario, refusal: str) -> str:
    """Why the `cautious_case` has no design."""
    return f"That confidence asks for an MTBF of {hours(case.mtbf)}. {refusal}"
