import pickle
from dataclasses import replace
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest

from oos_core import Scenario, optimize, read_fleet, simulate, solve, to_frame
from oos_core.system.fleet import Fleet, Satellite
from oos_core.system.module_table import ModuleTable, ModuleType
from tests.samples import three_types

MARKUP = "<img src=x onerror=alert(1)> & $a$"
FLEET = Fleet(
    tuple(Satellite(f"{MARKUP} {k}", k / 12, 1, MARKUP) for k in range(2_000)), notes=(MARKUP,)
)
TABLE = ModuleTable(tuple(ModuleType(f"{MARKUP} {k}", 1, 1e6) for k in range(200)))


def texts(result):
    """As HTML, which must be well formed and hold only our own tags, and as plain text."""
    tree = ElementTree.fromstring(result._repr_html_())
    assert "img" not in {each.tag for each in tree.iter()}
    plain = []
    result._repr_pretty_(SimpleNamespace(text=plain.append), False)
    return " ".join(tree.itertext()), "".join(plain)


def test_a_solution_has_its_verdict_and_warnings_before_its_numbers():
    solution = solve(Scenario(mtbf=1_000, isp=300))
    for text in texts(solution):
        assert text.startswith(solution.verdict)
        assert text.count(solution.verdict) == 1
        for line in solution.warnings:
            assert text.index(line.removeprefix(solution.verdict).strip()) < text.index("Spares")
    assert len(solution.warnings) >= 3
    assert all("90.8 h" in text for text in texts(solve(Scenario())))


def test_a_design_by_itself():
    design = solve(Scenario(modules=replace(TABLE, types=TABLE.types[:2]))).design
    text = " ".join(ElementTree.fromstring(design._repr_html_()).itertext())
    assert (f"{design.wait_hours:.1f} h" in text, MARKUP in text) == (True, True)


def test_a_simulation():
    run = simulate(Scenario(isp=300), runs=3)
    for text in texts(run):
        assert f"With 17 spares, simulation gives {run.wait_hours:.1f} h" in text
        assert run.warnings[0] in text


def test_an_optimum_and_its_front():
    found = optimize(
        Scenario(lead=500, interval=300, spare_cost=1e4, servicer_cost=1e5),
        "servicers=1:2,capacity",
    )
    for text in texts(found):
        assert all(line in text for line in (found.summary, found.verdict, *found.warnings))
        assert f"{found.best.wait_hours:.1f} h" in text
    front = to_frame(found.front)
    assert front.link.tolist() == [each.link for each in found.front]
    assert front.max_dv.isna().all()


def test_a_scenario_shows_what_was_given():
    for text in texts(Scenario(servicers=3, fleet=FLEET)):
        assert ("Servicers" in text, "2,000 satellites" in text, "Seed" in text) == (
            True,
            True,
            False,
        )
        assert len(text) < 500


def test_a_stock_list_and_skipped_rows_are_in_sight():
    assert all("Wheel" in text for text in texts(solve(Scenario(modules=three_types()))))
    fleet = read_fleet(b"name,longitude\nA,10\n" + b"Lost,\n" * 5)
    assert all("Skipped: Row 3" in text and "2 more" in text for text in texts(fleet))


@pytest.mark.parametrize(
    "make",
    [
        lambda: FLEET,
        lambda: TABLE,
        lambda: solve(Scenario(fleet=FLEET, n=50)),
        lambda: solve(Scenario(modules=replace(TABLE, types=TABLE.types[:12]))),
    ],
)
def test_users_text_stays_text_and_long_tables_are_cut(make):
    result = make()
    assert all(MARKUP in text for text in texts(result))
    assert max(len(result._repr_html_()), len(texts(result)[1])) < 10_000
    assert pickle.loads(pickle.dumps(result)) == result
