"""What else there is to say of how an answer was reached. It names a model only as that does."""

from collections.abc import Iterator, Sequence

from oos_core.inputs.scenario import PARAMETERS
from oos_core.models import MODELS, finer_than
from oos_core.reporting.notices import Cure, Notice
from oos_core.reporting.tables import spares_between
from oos_core.studies import sizing
from oos_core.studies.analysis import Analysis
from oos_core.studies.designs import declined
from oos_core.system import MAX_CAPACITY
from oos_core.words import count, listed

TOLERANCE = 0.05


def switch_to(model: str) -> Cure:
    return Cure(f"Use the {model} model", {"model": model})


def inputs_in_words(keys: Sequence[str]) -> str:
    return listed([f"“{PARAMETERS[key].label}”" for key in keys])


def on_model(analysis: Analysis) -> Iterator[str]:
    """Why another model answers than the one that was asked for, and what an input cannot do."""
    scenario = analysis.scenario
    asked = MODELS[scenario.model]
    reasons = []
    if lacking := asked.uncovered(scenario):
        reasons.append(f"the {asked.name} model does not cover {inputs_in_words(lacking)}")
    if analysis.declined:
        reasons.append(f"no formula holds {TOLERANCE:.0%} here ({'; '.join(analysis.declined)})")
    if reasons:
        model = "simulated" if analysis.survey else analysis.answer.model
        yield f"The {model} model answers, as {', and '.join(reasons)}."
    answer, least = analysis.answer, scenario.min_load - 1
    if not answer.provisional and any(0 < point.capacity < least for point in answer.marked):
        if not analysis.survey:
            yield f"Below {count(least, 'spare')}, short of the least load, the curve is a sketch."
        elif answer.system.launches.schedule.steady_share:
            yield (
                f"Below {count(least, 'spare')}, a larger depot can miss a launch date and wait "
                "longer. The curve smooths that over, so a smaller depot than is marked may do."
            )
    if scenario.percentile and scenario.max_wait is None:
        yield "The percentile is reported, but sizes the depot only with a longest wait."


def on_cheapest(analysis: Analysis) -> Iterator[Notice]:
    """The cheapest depot may lie where a model is poor, though the design does not."""
    curve, cheapest = analysis.curve, analysis.answer.cheapest
    if not cheapest or analysis.answer.provisional:
        return
    if cheapest.capacity == MAX_CAPACITY:
        yield Notice(
            f"The cost is still falling at {MAX_CAPACITY:,} spares,", "the largest depot modelled."
        )
    elif cheapest.capacity and curve.model.instant and not curve.point(cheapest.capacity - 1):
        yield Notice(
            "A smaller depot may be cheaper still.",
            f"The {curve.model.name} model has no answer below "
            f"{count(cheapest.capacity, 'spare')}.",
            switch_to(finer_than(curve.model)[0].name),
        )
    if span := cheapest.too_close_to_call:
        yield Notice(
            "The cheapest depot is too close to call:", f"{spares_between(*span)}.", mild=True
        )
    fine = analysis.curves[-1]
    truer = cheapest if fine is curve else sizing.cheapest(fine)
    if truer and abs(cheapest.capacity - truer.capacity) > TOLERANCE * truer.capacity:
        yield Notice(
            "The cheapest depot is contradicted.",
            f"The {curve.model.name} model gives {count(cheapest.capacity, 'spare')}, and the "
            f"{fine.model.name} model, which is the closer to simulation, gives "
            f"{truer.capacity:,}.",
            switch_to(fine.model.name),
        )
    elif fine.model.instant and (point := fine.point(cheapest.capacity)):
        truth = fine.model.truth(point.wait_hours, point.fill_rate)
        reasons = declined(fine, point)
        if truth and truth.within_hours > TOLERANCE * truth.wait_hours:
            reasons += truth.reasons
        if reasons and cheapest.capacity != getattr(analysis.answer.design, "capacity", None):
            yield Notice(
                "The cheapest depot is unchecked:",
                f"{'; '.join(reasons)}.",
                switch_to("simulated"),
            )
