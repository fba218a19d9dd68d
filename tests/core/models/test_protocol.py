"""A model joins by its declaration alone: no study or notice counts on there being two."""

from dataclasses import replace

import numpy as np
import pytest

from oos_core import Refusal, Scenario, solve
from oos_core.inputs.scenario import PARAMETERS
from oos_core.models import MODELS, Model, Performance
from oos_core.models.protocol import QUESTION_KEYS
from oos_core.models.published import PublishedModel
from oos_core.models.refined import RefinedModel
from oos_core.models.simulated import simulate_capacity
from oos_core.studies import sizing
from oos_core.studies.analysis import Analysis
from oos_core.studies.curve import Curve


class FewRuns(Model):
    """The simulator behind the protocol, with too few runs for real use."""

    name = "simulated"
    reads = frozenset(PARAMETERS) - QUESTION_KEYS
    instant = False

    def evaluate(self, capacities):
        runs = [simulate_capacity(self.scenario, int(each), runs=8) for each in capacities]
        waits, fills = np.array([(run.wait_hours, run.fill_rate) for run in runs]).T
        return Performance(waits, fills, self.scenario.n / (self.scenario.mtbf + waits), 0 * waits)

    @property
    def no_stockout_wait_hours(self):
        return self.evaluate([20_000]).wait_hours.item()

    def rough_capacity(self, fill_rate):
        return 25

    def unchecked(self, fill_rate, utilisation):
        return ["it made eight runs"]


@pytest.fixture
def third_model(monkeypatch):
    monkeypatch.setitem(MODELS, "simulated", FewRuns)
    monkeypatch.setitem(PARAMETERS["model"].options, "simulated", "Simulated")


def stop_covering(monkeypatch, key, *models):
    for model in models:
        monkeypatch.setattr(model, "reads", model.reads - {key})


def test_a_link_can_name_every_model_and_each_declares_only_real_keys():
    assert list(PARAMETERS["model"].options) == list(MODELS)
    for model in MODELS.values():
        assert model.reads | model.assumes.keys() | QUESTION_KEYS <= PARAMETERS.keys()


def test_the_simulator_fits_the_protocol(third_model):
    scenario = Scenario(model="simulated", interval=168, capacity=9, rocket=1)
    solution = solve(scenario)
    assert solution.design.wait_hours == simulate_capacity(scenario, 9, runs=8).wait_hours
    disagreement, unchecked = solution.warnings
    assert "the refined model gives 86.4 h and the simulated model gives" in disagreement
    assert unchecked.startswith("The simulated model is unchecked here: it made eight runs.")
    assert list(Analysis(scenario).second_opinions()) == ["published", "refined"]


def test_a_slow_model_is_not_asked_for_a_second_opinion(third_model):
    assert list(Analysis(Scenario()).second_opinions()) == ["refined"]


def test_the_next_model_answers_what_one_does_not_cover(monkeypatch):
    refined = solve(Scenario(model="refined", repair=9)).design
    stop_covering(monkeypatch, "repair", PublishedModel)
    solution = solve(Scenario(repair=9))
    assert solution.design == refined
    assert solution.warnings == (
        "The refined model answers, as the published model does not cover the repair time.",
    )
    assert solve(Scenario()).design.wait_hours == pytest.approx(90.812984204)


def test_one_study_may_mix_models(monkeypatch):
    plain = Scenario()
    expected = [solve(each).design for each in (plain, replace(plain, repair=9, model="refined"))]
    stop_covering(monkeypatch, "repair", PublishedModel)
    found = sizing.designs([Curve(plain), Curve(replace(plain, repair=9))])
    assert [each.wait_hours for each in found] == pytest.approx([e.wait_hours for e in expected])


def test_an_input_that_no_model_covers_is_refused(monkeypatch):
    stop_covering(monkeypatch, "repair", PublishedModel, RefinedModel)
    with pytest.raises(Refusal, match="No model covers these inputs: Repair time"):
        solve(Scenario(repair=9))
