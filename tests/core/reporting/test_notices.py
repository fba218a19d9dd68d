from dataclasses import replace

import pytest

from oos_core import Scenario, solve
from oos_core.studies.analysis import Analysis


def test_the_papers_default_case_has_no_warning():
    assert solve(Scenario()).warnings == solve(Scenario(model="refined")).warnings == ()


def test_an_overloaded_servicer_is_explained_with_cures_that_work():
    [warning, *_] = solve(Scenario(mtbf=1_000, n=80)).warnings
    assert "more spares will not help" in warning
    assert "an MTBF of 4,947 h" in warning
    assert "at most 16 modules" in warning
    for cured in (Scenario(mtbf=4_947, n=80), Scenario(mtbf=1_000, n=16)):
        analysis = Analysis(cured)
        assert analysis.answer.utilisation(analysis.answer.design) < 0.8


@pytest.mark.parametrize("model", ["published", "refined"])
def test_a_disagreement_gives_both_answers_and_says_which_to_trust(model):
    scenario = Scenario(interval=168, capacity=9, model=model)
    waits = [
        solve(replace(scenario, model=each)).design.wait_hours for each in ("published", "refined")
    ]
    assert waits == pytest.approx([169, 86], rel=0.05)
    [warning] = solve(scenario).warnings
    assert f"published model gives {waits[0]:.1f} h" in warning
    assert f"refined model gives {waits[1]:.1f} h" in warning
    assert "Trust the refined model" in warning


def test_a_disagreement_over_capacity_names_the_other_capacity():
    scenario = Scenario(interval=168, lead=8_000, fill=0.9)
    refined = solve(replace(scenario, model="refined")).design
    [warning] = solve(scenario).warnings
    assert f"The refined model needs {refined.capacity} spares" in warning


def test_a_disagreement_over_the_cheapest_depot_alone_is_named():
    scenario = Scenario(interval=168, capacity=25, spare_cost=1e6, wait_cost=1_000)
    published, refined = (solve(replace(scenario, model=m)) for m in ("published", "refined"))
    [warning] = published.warnings
    assert f"gives {published.cheapest.capacity} spares" in warning
    assert warning.endswith(f"gives {refined.cheapest.capacity}.")
    assert refined.warnings == ()


def test_the_refined_model_says_where_it_is_unchecked():
    warnings = solve(Scenario(model="refined", n=2)).warnings
    assert any("unchecked" in warning for warning in warnings)


def test_inputs_that_only_the_simulation_uses_are_named():
    [warning] = solve(Scenario(rocket=5, resupply="shelf")).warnings
    assert warning.startswith("Only the simulation uses the resupply rule and the rocket limit.")
