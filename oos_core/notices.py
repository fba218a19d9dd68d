"""What a designer must know before trusting an answer."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from oos_core import sizing
from oos_core.analysis import Analysis
from oos_core.curve import Point
from oos_core.inventory import MAX_CAPACITY
from oos_core.refined import unchecked
from oos_core.scenario import DEFAULTS, PARAMETERS
from oos_core.system import System
from oos_core.words import count, figure, hours

OVERLOADED_FROM = 0.9
COMFORTABLE_LOAD = 0.8
MODELS_DIFFER_FROM = 0.05


class Notice(NamedTuple):
    """A warning, and the model to switch to if that is the cure."""

    headline: str
    detail: str
    better_model: str | None = None

    def __str__(self) -> str:
        return f"{self.headline} {self.detail}"


def overloaded(system: System) -> bool:
    return system.offered_load >= OVERLOADED_FROM


def notices(analysis: Analysis) -> list[Notice]:
    """Every warning that applies, the gravest first."""
    disagreement = [*_disagreement(analysis)] or [*_disagreement_at_cheapest(analysis)]
    return [
        *_overload(analysis),
        *disagreement,
        *_unchecked(analysis),
        *_simulation_only(analysis),
        *_cheapest_at_limit(analysis),
    ]


def _overload(analysis: Analysis) -> Iterator[Notice]:
    system = analysis.system
    if not overloaded(system):
        return
    excess = system.offered_load / COMFORTABLE_LOAD
    fewer = math.floor(system.modules / excess)
    cures = [f"an MTBF of {figure(system.mtbf_hours * excess)} h"]
    cures += [f"at most {count(fewer, 'module')} to a servicer"] * (fewer > 0)
    yield Notice(
        "The servicer is overloaded, and more spares will not help.",
        f"Failures ask for {system.offered_load:,.0%} of its time, and spares only end stockouts: "
        f"an endless depot still leaves a wait of {hours(system.no_stockout_wait_hours)}. "
        f"To bring the load to {COMFORTABLE_LOAD:.0%} takes {', or '.join(cures)}, "
        f"or a trip and repair of {hours(system.mean_service_hours / excess)} in place of "
        f"{hours(system.mean_service_hours)}.",
    )


def _outside_checked_range(analysis: Analysis, refined: Point) -> list[str]:
    return unchecked(analysis.system, refined.fill_rate, analysis.utilisation(refined))


def _differ(published: float, refined: float) -> bool:
    return abs(published - refined) > MODELS_DIFFER_FROM * refined


def _published_fault(system: System, published: Point | None, refined: Point) -> str:
    """The likeliest of its approximations to be the cause."""
    if published and not _differ(published.wait_hours, refined.wait_hours):
        return "the published one is rougher, which tips a close call"
    if published and published.wait_hours < refined.wait_hours:
        return "the published one treats failures as a steady stream even in a stockout"
    if system.lead_hours < system.interval_hours or overloaded(system):
        return "the published one adds each stockout to a queue that would drain meanwhile"
    return "the published one counts a stockout again for each launch that overlaps it"


def _disagreement(analysis: Analysis) -> Iterator[Notice]:
    chosen, design = analysis.scenario.model, analysis.design
    other = analysis.other_curve.scenario.model
    other_design = sizing.if_any(sizing.design, analysis.other_curve)
    better_model = "refined" if chosen == "published" else None
    if design is None:
        if other_design and better_model:
            answer = f"{count(other_design.capacity, 'spare')}, {hours(other_design.wait_hours)}"
            yield Notice("The refined model has an answer:", f"{answer}.", better_model)
        return

    # Waits are compared in one depot, and capacities for one requirement.
    at_design = {chosen: design, other: analysis.other_curve.point(design.capacity)}
    published, refined = at_design["published"], at_design["refined"]
    if refined is None or (published is None and other_design is None):
        return
    waits_differ = published is None or _differ(published.wait_hours, refined.wait_hours)
    if other_design and not waits_differ:
        needs = {chosen: design.capacity, other: other_design.capacity}
        if not _differ(needs["published"], needs["refined"]):
            return

    said = f"gives {hours(published.wait_hours)}" if published else "has no answer"
    answers = (
        f"With {count(design.capacity, 'spare')} the published model {said} "
        f"and the refined model gives {hours(refined.wait_hours)}."
    )
    if other_design is None:
        answers += f" The {other} model needs more than {MAX_CAPACITY:,} spares."
    elif other_design.capacity != design.capacity:
        answers += (
            f" The {other} model needs {count(other_design.capacity, 'spare')}, "
            f"for {hours(other_design.wait_hours)}."
        )
    cause = _published_fault(analysis.system, published, refined)
    if _outside_checked_range(analysis, refined):
        advice = f"Prefer the refined model, as {cause}, but check this design by simulation."
    else:
        advice = f"Trust the refined model: it is checked against simulation here, and {cause}."
    yield Notice("The two models disagree.", f"{answers} {advice}", better_model)


def _disagreement_at_cheapest(analysis: Analysis) -> Iterator[Notice]:
    """The cheapest depot may lie where the published model is poor, though the design does not."""
    if analysis.scenario.model != "published" or not (published := analysis.cheapest):
        return
    refined = sizing.cheapest(analysis.other_curve)
    if refined and _differ(published.capacity, refined.capacity):
        yield Notice(
            "The two models disagree on the cheapest depot.",
            f"The published model gives {count(published.capacity, 'spare')}, and the refined "
            f"model, which is the closer to simulation, gives {refined.capacity:,}.",
            "refined",
        )


def _unchecked(analysis: Analysis) -> Iterator[Notice]:
    design = analysis.design
    if analysis.scenario.model != "refined" or design is None:
        return
    if reasons := _outside_checked_range(analysis, design):
        yield Notice(
            "The refined model is unchecked here:",
            f"{'; '.join(reasons)}. Check this design by simulation.",
        )


def _simulation_only(analysis: Analysis) -> Iterator[Notice]:
    ignored = [
        PARAMETERS[key].label.lower()
        for key in ("resupply", "rocket", "horizon")
        if getattr(analysis.scenario, key) != DEFAULTS[key]
    ]
    if ignored:
        yield Notice(
            f"Only the simulation uses the {' and the '.join(ignored)}.",
            "Both models assume the long run, the backorder rule and no limit on a launch.",
        )


def _cheapest_at_limit(analysis: Analysis) -> Iterator[Notice]:
    if not (cheapest := analysis.cheapest):
        return
    if cheapest.capacity == MAX_CAPACITY:
        yield Notice(
            f"The cost is still falling at {MAX_CAPACITY:,} spares,", "the largest depot modelled."
        )
    elif cheapest.capacity and not analysis.curve.point(cheapest.capacity - 1):
        yield Notice(
            "A smaller depot may be cheaper still.",
            f"The published model has no answer below {count(cheapest.capacity, 'spare')}.",
            "refined",
        )
