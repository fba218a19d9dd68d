"""The models, and which of them answers a scenario."""

from oos_core.errors import Refusal
from oos_core.inputs.scenario import PARAMETERS, Scenario
from oos_core.models.protocol import Model, Performance
from oos_core.models.published import PublishedModel
from oos_core.models.refined import RefinedModel

__all__ = ["MODELS", "Model", "Performance", "answering", "covering", "finer_than"]

# From the roughest to the closest to the truth.
MODELS: dict[str, type[Model]] = {model.name: model for model in (PublishedModel, RefinedModel)}


def covering(scenario: Scenario) -> list[type[Model]]:
    """The models that can answer, the roughest first."""
    return [model for model in MODELS.values() if not model.uncovered(scenario)]


def finer_than(model: Model) -> list[type[Model]]:
    """The models that answer the same scenario more closely."""
    able = covering(model.scenario)
    return able[able.index(type(model)) + 1 :]


def answering(scenario: Scenario) -> type[Model]:
    """The model that was asked for or, if it does not cover the scenario, the next that does."""
    for name in list(MODELS)[list(MODELS).index(scenario.model) :]:
        if not (lacking := MODELS[name].uncovered(scenario)):
            return MODELS[name]
    labels = ", ".join(PARAMETERS[key].label for key in lacking)
    raise Refusal(f"No model covers these inputs: {labels}. Leave them at their defaults.")
