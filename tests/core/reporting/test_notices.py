"""Faults of a design, and their cures."""

from dataclasses import replace

import pytest

from oos_core import Refusal, Scenario, simulate, solve
from oos_core.inputs.building import system_of
from oos_core.models import instant_model
from oos_core.reporting.notices import faults


def faults_of(scenario):
    return faults(system_of(scenario), instant_model(scenario).no_stockout_wait_hours)


def cured(scenario, notice):
    return replace(scenario, **{key: int(text) for key, text in notice.cure.changes.items()})


def test_an_overloaded_servicer_is_explained_with_cures_that_work():
    scenario = Scenario(mtbf=1_000, n=80)
    [warning, *_] = solve(scenario).warnings
    for words in (
        "spares will not help",
        "5 servicers",
        "an MTBF of 4,947 h",
        "at most 16 modules",
    ):
        assert words in warning
    [notice] = faults_of(scenario)
    for each in (Scenario(mtbf=4_947, n=80), Scenario(mtbf=1_000, n=16), cured(scenario, notice)):
        assert simulate(replace(each, capacity=20_000), runs=4).utilisation < 0.8
    assert system_of(replace(scenario, servicers=4)).overloaded


def test_no_button_offers_more_servicers_than_are_accepted():
    [notice] = faults_of(Scenario(mtbf=100, n=10_000))
    assert notice.cure is None
    assert "6,184 servicers" in notice.detail


def test_rockets_that_cannot_carry_the_demand_are_named_with_a_limit_that_can():
    scenario = Scenario(rocket=2, capacity=60)
    [notice] = faults_of(scenario)
    assert "at most 14 spares a year against 22 failures; a rocket limit of 4" in notice.detail
    assert faults_of(cured(scenario, notice)) == []
    assert simulate(scenario, runs=4).fill_rate < 0.1
    assert simulate(cured(scenario, notice), runs=4).fill_rate > 0.95


def test_lost_launches_count_against_the_rocket_limit():
    [notice] = faults_of(Scenario(rocket=4, launch_success=0.5))
    assert "at most 14 spares a year" in notice.detail


def test_a_least_load_that_no_rocket_holds_is_named():
    [notice] = faults_of(Scenario(rocket=6, min_load=7))
    assert notice.cure.changes == {"min_load": "6"}


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("rocket=2", "14 spares a year against 22 failures"),
        ("rocket=2", "The published model chose this depot, and it misses a fill rate of 95%"),
        ("mtbf=1000&n=80&capacity=200", "The servicer is overloaded"),
    ],
)
def test_a_simulation_explains_the_faults_too(link, words):
    assert words in " ".join(simulate(Scenario.from_link(link), runs=4).warnings)


def test_a_refusal_names_the_fault_behind_it():
    with pytest.raises(Refusal, match=r"No depot gives .* 5 servicers would keep"):
        solve(Scenario(mtbf=1_000, n=80, max_wait=100))


def test_a_servicer_for_every_module_is_not_called_overloaded():
    scenario = Scenario(n=1, servicers=2, mtbf=500, max_dv=10, capacity=50)
    assert faults_of(scenario) == []
    assert simulate(scenario, runs=4).utilisation < 0.8
