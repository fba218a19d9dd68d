"""A table of module types in a link, whoever wrote it."""

import math
import random

import pytest

from oos_core import Refusal, Scenario, read_fleet, read_modules, solve
from oos_core.inputs.files.modules import TEMPLATE
from oos_core.inputs.links.packing import packed
from oos_core.inputs.scenario import PARAMETERS
from oos_core.system.fleet import Fleet, Satellite

GOOD = [False, ["A", "B"], [3, 4], [900, 2e4], [None, 2], [None, 5], [7, None], [None, None]]
ODD = [None, True, -1, 0, 1, 2.5, 10_001, 10**400, 1e308, math.nan, math.inf, "", " ", "7", [], {}]
NO_NOTES = ("", (), (), ())


def opened(columns, origin=NO_NOTES):
    return Scenario.from_link(f"modules={packed(columns, origin)}")


def test_a_table_keeps_its_notes_and_sets_n_and_the_mtbf():
    table = read_modules(f"{TEMPLATE}Total,6\n".replace("mass (kg)", "Weight").encode())
    back = Scenario.from_link(Scenario(modules=table).to_link()).modules
    assert (back, back.skipped, back.warnings) == (table, table.skipped, table.warnings)
    assert table.skipped and table.warnings
    scenario = opened(GOOD)
    assert (scenario.n, scenario.mtbf) == (7, pytest.approx(7 / (3 / 900 + 4 / 2e4)))


@pytest.mark.parametrize(
    ("names", "origin"),
    [
        (["A", "a"], NO_NOTES),
        (["A", "\x1b[2J"], NO_NOTES),
        (["A", "B"], ("CSV", ("skipped",) * 70_000, (), ())),
        (["A", "B"], ("CSV", (), ("\x1b]0;title\x07",), ())),
    ],
)
def test_what_no_file_could_give_is_refused(names, origin):
    with pytest.raises(Refusal, match="module table is damaged"):
        opened([GOOD[0], names, *GOOD[2:]], origin)


def test_odd_values_give_a_table_or_a_refusal():
    rng, refused = random.Random(0), 0
    for _ in range(400):
        columns = [each if each is False else [*each] for each in GOOD]
        place = rng.randrange(1, 8)
        whole = rng.random() < 0.2
        (columns if whole else columns[place])[place if whole else rng.randrange(2)] = rng.choice(
            ODD
        )
        try:
            scenario = opened(columns)
        except Refusal as refusal:
            refused += 1
            assert len(str(refusal)) < 300
        else:
            assert Scenario.from_link(scenario.to_link()) == scenario
    assert 200 < refused < 400


def test_a_damaged_value_is_never_another_table():
    kind, rng = PARAMETERS["modules"], random.Random(0)
    table = read_modules(TEMPLATE.encode())
    value = kind.format(table)
    for _ in range(500):
        at = rng.randrange(len(value))
        damaged = value[:at] + rng.choice(["", "A", "_", "é", " ", "="]) + value[at + 1 :]
        try:
            assert kind.parse(rng.choice([damaged, value[: at + 1]])) == table
        except Refusal as refusal:
            assert "damaged" in str(refusal)


def test_commas_in_names_do_not_count_as_values():
    fleet = Fleet(tuple(Satellite(f'{at}\\"' + "," * 190, 0.0) for at in range(2_000)))
    assert Scenario.from_link(Scenario(fleet=fleet).to_link()).fleet == fleet


def test_beside_a_table_a_fleet_without_counts_only_spreads_the_failures():
    fleet = read_fleet(b"name,longitude\nAlpha,10\nBravo,50")
    lines = solve(Scenario(fleet=fleet, modules=opened(GOOD).modules, mtbf=1e5)).warnings
    assert any("failures fall evenly" in line for line in lines)
    assert not any("5 modules" in line for line in lines)
