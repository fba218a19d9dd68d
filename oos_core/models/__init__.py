"""The models, and which of them answers a scenario."""

import math
from dataclasses import replace

from oos_core.inputs.scenario import DEFAULTS, Scenario, number, system_of
from oos_core.models.protocol import Model, Performance
from oos_core.models.published import PublishedModel
from oos_core.models.refined import RefinedModel
from oos_core.models.simulated.model import SimulatedModel

__all__ = ["MODELS", "Model", "Performance", "answering", "covering", "finer_than", "instant_model"]

# From the roughest to the closest to the truth.
MODELS: dict[str, type[Model]] = {
    model.name: model for model in (PublishedModel, RefinedModel, SimulatedModel)
}


def covering(scenario: Scenario) -> list[type[Model]]:
    """The models that can answer, the roughest first."""
    return [model for model in MODELS.values() if not model.uncovered(scenario)]


def finer_than(model: Model) -> list[type[Model]]:
    """The models that answer the same scenario more closely."""
    able = covering(model.scenario)
    return able[able.index(type(model)) + 1 :]


def answering(scenario: Scenario) -> type[Model]:
    """The model that was asked for or, if it does not cover the scenario, the next that does."""
    onward = list(MODELS.values())[list(MODELS).index(scenario.model) :]
    return next(model for model in onward if not model.uncovered(scenario))


def instant_model(scenario: Scenario) -> Model:
    """The model that answers or, if that is slow, the finest other, on the nearest case it covers."""
    model = answering(scenario)
    if not model.instant:
        model = [each for each in MODELS.values() if each.instant][-1]
        changes = {key: DEFAULTS[key] for key in model.uncovered(scenario)}
        if "percentile" in changes:
            changes["max_wait"] = None
        if "carry" in changes:  # enough servicers to do the work of the tours
            system = system_of(scenario)
            alike = math.ceil(system.offered_load / system.load) if system.load else 1
            changes["servicers"] = min(max(alike, scenario.servicers), number("servicers").high)
        scenario = replace(scenario, **changes)
    return model(scenario, system_of(scenario))
