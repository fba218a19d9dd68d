"""What a designer must know before trusting an answer.

What is said of a model comes from the model itself, so nothing here names one.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from oos_core.inputs.scenario import PARAMETERS
from oos_core.models import MODELS, finer_than
from oos_core.studies import sizing
from oos_core.studies.analysis import Analysis
from oos_core.studies.curve import Curve
from oos_core.studies.results import Answer, Point
from oos_core.system import MAX_CAPACITY
from oos_core.words import count, figure, hours, listed

COMFORTABLE_LOAD = 0.8
MODELS_DIFFER_FROM = 0.05


class Notice(NamedTuple):
    """A warning, and the model to switch to if that is the cure."""

    headline: str
    detail: str
    better_model: str | None = None

    def __str__(self) -> str:
        return f"{self.headline} {self.detail}"


def notices(analysis: Analysis) -> list[Notice]:
    """Every warning that applies, the gravest first."""
    return [
        *_overload(analysis.answer),
        *_stand_in(analysis.answer),
        *_second_opinion(analysis),
        *_unchecked(analysis),
        *_ignored(analysis),
        *_cheapest_at_limit(analysis),
    ]


def _inputs(keys: Sequence[str]) -> str:
    return " and ".join(f"the {PARAMETERS[key].label.lower()}" for key in keys)


def _overload(answer: Answer) -> Iterator[Notice]:
    system = answer.system
    if not system.overloaded:
        return
    excess = system.offered_load / COMFORTABLE_LOAD
    fewer = math.floor(system.modules.count / excess)
    cures = [f"an MTBF of {figure(system.modules.mtbf_hours * excess)} h"]
    cures += [f"at most {count(fewer, 'module')} to a servicer"] * (fewer > 0)
    yield Notice(
        "The servicer is overloaded, and more spares will not help.",
        f"Failures ask for {system.offered_load:,.0%} of its time, and spares only end stockouts: "
        f"an endless depot still leaves a wait of {hours(answer.no_stockout_wait_hours)}. "
        f"To bring the load to {COMFORTABLE_LOAD:.0%} takes {', or '.join(cures)}, "
        f"or a trip and repair of {hours(system.mean_service_hours / excess)} in place of "
        f"{hours(system.mean_service_hours)}.",
    )


def _stand_in(answer: Answer) -> Iterator[Notice]:
    asked = MODELS[answer.scenario.model]
    if lacking := asked.uncovered(answer.scenario):
        yield Notice(
            f"The {answer.model} model answers,",
            f"as the {asked.name} model does not cover {_inputs(lacking)}.",
        )


def _second_opinion(analysis: Analysis) -> list[Notice]:
    """The finest model is held against the one that answered, or else against the next finest."""
    *rougher, fine = analysis.curves
    if not rougher:
        return []
    if fine is analysis.curve:
        return [*_disagreement(analysis, rougher[-1], fine)]
    return [*_disagreement(analysis, analysis.curve, fine)] or [*_at_cheapest(analysis, fine)]


def _outside_checked_range(answer: Answer, curve: Curve, point: Point) -> list[str]:
    return curve.model.unchecked(point.fill_rate, answer.utilisation(point))


def _differ(rough: float, fine: float) -> bool:
    return abs(rough - fine) > MODELS_DIFFER_FROM * fine


def _disagreement(analysis: Analysis, rough: Curve, fine: Curve) -> Iterator[Notice]:
    own, design = analysis.curve, analysis.answer.design
    other = fine if own is rough else rough
    other_design = sizing.if_any(sizing.design, other)
    better_model = fine.model.name if own is rough else None
    if design is None:
        if other_design and better_model:
            answer = f"{count(other_design.capacity, 'spare')}, {hours(other_design.wait_hours)}"
            yield Notice(f"The {better_model} model has an answer:", f"{answer}.", better_model)
        return

    # Waits are compared in one depot, and capacities for one requirement.
    doubted, truer = rough.point(design.capacity), fine.point(design.capacity)
    if truer is None or (doubted is None and other_design is None):
        return
    waits_differ = doubted is None or _differ(doubted.wait_hours, truer.wait_hours)
    if other_design and not waits_differ:
        needs = {own: design.capacity, other: other_design.capacity}
        if not _differ(needs[rough], needs[fine]):
            return

    said = f"gives {hours(doubted.wait_hours)}" if doubted else "has no answer"
    answers = (
        f"With {count(design.capacity, 'spare')} the {rough.model.name} model {said} "
        f"and the {fine.model.name} model gives {hours(truer.wait_hours)}."
    )
    if other_design is None:
        answers += f" The {other.model.name} model needs more than {MAX_CAPACITY:,} spares."
    elif other_design.capacity != design.capacity:
        answers += (
            f" The {other.model.name} model needs {count(other_design.capacity, 'spare')}, "
            f"for {hours(other_design.wait_hours)}."
        )
    fault = "is rougher, which tips a close call"
    if waits_differ:
        fault = rough.model.why_off(doubted.wait_hours if doubted else None, truer.wait_hours)
    cause, name = f"the {rough.model.name} one {fault}", fine.model.name
    if _outside_checked_range(analysis.answer, fine, truer):
        advice = f"Prefer the {name} model, as {cause}, but check this design by simulation."
    else:
        advice = f"Trust the {name} model: it is checked against simulation here, and {cause}."
    yield Notice("The two models disagree.", f"{answers} {advice}", better_model)


def _at_cheapest(analysis: Analysis, fine: Curve) -> Iterator[Notice]:
    """The cheapest depot may lie where a model is poor, though the design does not."""
    own, truer = analysis.answer.cheapest, sizing.cheapest(fine)
    if own and truer and _differ(own.capacity, truer.capacity):
        yield Notice(
            "The two models disagree on the cheapest depot.",
            f"The {analysis.answer.model} model gives {count(own.capacity, 'spare')}, and the "
            f"{fine.model.name} model, which is the closer to simulation, gives "
            f"{truer.capacity:,}.",
            fine.model.name,
        )


def _unchecked(analysis: Analysis) -> Iterator[Notice]:
    """Only the finest model has no other to vouch for it."""
    answer = analysis.answer
    if analysis.curve is not analysis.curves[-1] or answer.design is None:
        return
    if reasons := _outside_checked_range(answer, analysis.curve, answer.design):
        yield Notice(
            f"The {answer.model} model is unchecked here:",
            f"{'; '.join(reasons)}. Check this design by simulation.",
        )


def _ignored(analysis: Analysis) -> Iterator[Notice]:
    model = analysis.curve.model
    if ignored := model.ignored(analysis.scenario):
        alike = sum(curve.model.assumes == model.assumes for curve in analysis.curves)
        who = "Both models assume" if alike == 2 else f"The {model.name} model assumes"
        yield Notice(
            f"Only the simulation uses {_inputs(ignored)}.",
            f"{who} {listed(list(model.assumes.values()))}.",
        )


def _cheapest_at_limit(analysis: Analysis) -> Iterator[Notice]:
    curve, cheapest = analysis.curve, analysis.answer.cheapest
    if not cheapest:
        return
    if cheapest.capacity == MAX_CAPACITY:
        yield Notice(
            f"The cost is still falling at {MAX_CAPACITY:,} spares,", "the largest depot modelled."
        )
    elif cheapest.capacity and not curve.point(cheapest.capacity - 1):
        yield Notice(
            "A smaller depot may be cheaper still.",
            f"The {curve.model.name} model has no answer below "
            f"{count(cheapest.capacity, 'spare')}.",
            next((model.name for model in finer_than(curve.model)), None),
        )
