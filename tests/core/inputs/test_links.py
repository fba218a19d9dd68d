import base64
import json
import random
import zlib
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from oos_core import Refusal, Scenario, solve
from oos_core.inputs.review import LINK_PARAMETERS, read_review
from tests.samples import four_satellites, scenarios


def packed(content):
    return "fleet=" + base64.urlsafe_b64encode(zlib.compress(content)).decode().rstrip("=")


@given(scenarios())
def test_a_link_holds_a_scenario_exactly(scenario):
    assert Scenario.from_link(scenario.to_link()) == scenario


@pytest.mark.parametrize(
    "link",
    [
        "n=7",
        "?n=7",
        "/?v=1&n=7",
        " https://host/oos/?n=7&view=trade#name1=A\n",
        "host:8050/?n=7&n=7",
    ],
)
def test_a_whole_link_or_just_its_query(link):
    assert Scenario.from_link(link) == Scenario(n=7)


def test_the_default_link():
    assert Scenario().to_link() == "?v=1&mtbf=20000&n=50&lead=2160&interval=1213.4&fill=0.95"
    assert Scenario.from_link("") == Scenario.from_link("http://host/") == Scenario()


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("lead", "90d", 2_160),
        ("lead", "2.5 Y", 21_900),
        ("lead", "0.1 days", 2.4),
        ("mtbf", "20,000 h", 20_000),
        ("mtbf", "20 000", 20_000),
        ("mtbf", "2e4", 20_000),
        ("fill", "95%", 0.95),
        ("fill", "99.9%25", 0.999),
        ("interval", "12/yr", 730),
        ("interval", "1 / week", 168),
        ("depot", "75.2°W", -75.2),
        ("depot", "−75.2", -75.2),
        ("spare_cost", "1.5M", 1_500_000),
        ("wait_cost", "2k /h", 2_000),
        ("n", "50.0", 50),
        ("model", "Refined", "refined"),
        ("rocket", "", None),
    ],
)
def test_values_as_people_type_them(key, text, value):
    assert getattr(Scenario.from_link(f"{key}={text}"), key) == value


@pytest.mark.parametrize(
    ("link", "message"),
    [
        ("mtbf=-5", "MTBF must be between 100 and 10,000,000 h; got “-5”"),
        ("mtbf=nan", "MTBF must be a number of hours"),
        ("mtbf=1e999", "MTBF must be between"),
        ("mtbf=", "got nothing"),
        ("lead=2,5", "got “2,5”"),
        ("lead=0,500", "got “0,500”"),
        ("lead=3 m", "got “3 m”"),
        ("n=2.5", "Modules must be a whole number"),
        ("fill=95", "between 50% and 99.999%"),
        ("interval=0/yr", "0.1 to 365 launches a year"),
        ("depot=-5W", "degrees east"),
        ("model=best", "one of published, refined"),
        ("mtfb=4000", "unknown key, “mtfb”"),
        ("n=5&n=6", "gives “n” twice"),
        ("v=2", "version 1 links; got “2”"),
        ("capacity=5&max_wait=90", "not both"),
        ("view=nothing", "View must be one of"),
        ("/mtbf=4000", "after its “?”"),
        ("fleet=AAAA", "fleet is damaged"),
        (four_satellites().to_link()[:-3], "fleet is damaged"),
        (packed(b'[["A"],[1e999],[5],[""],[[]]]'), "Longitude must be|damaged"),
        (packed(b'[["A","B"],[0],[5],[""],[[]]]'), "fleet is damaged"),
        pytest.param(packed(b" " * 10**8), "unpacks to more than", id="bomb"),
        pytest.param("n=1&" * 101, "at most 100 keys", id="many keys"),
        pytest.param("n=" + "1" * 2_000_000, "at most 1,500,000 characters", id="long"),
    ],
)
def test_a_bad_link_is_refused_with_its_cause(link, message):
    with pytest.raises(Refusal, match=message.replace("?", r"\?")):
        Scenario.from_link(link)


@pytest.mark.parametrize(
    "inputs",
    [{"mtbf": "20000"}, {"mtbf": None}, {"n": True}, {"lead": float("nan")}, {"fleet": "x"}],
)
def test_a_bad_argument_is_refused(inputs):
    with pytest.raises(Refusal):
        Scenario(**inputs)


def test_good_values_outlive_a_bad_one():
    review = read_review("mtbf=x&n=7&zzz=1&lead=1&lead=2&lead=1#pin2=lead%3D-1")
    assert review.scenario is None
    assert review.values == {"n": 7, "pin2": "lead=-1"}
    assert set(review.problems) == {"mtbf", "zzz", "lead", "pin2"}


def test_a_fleet_travels_in_the_fragment_and_sets_n():
    scenario = four_satellites()
    query, fragment = scenario.to_link().split("#")
    assert "fleet" not in query
    assert Scenario.from_link(f"depot=10#{fragment}") == scenario
    assert scenario.n == 20


def test_moving_n_keeps_each_satellites_share():
    doubled = b'[["A","B","C","D"],[-30,10.05,75.5,170],[8,4,12,16],["","","",""],[[],[],[],[]]]'
    expected = solve(Scenario.from_link(f"depot=10&{packed(doubled)}")).design
    assert solve(replace(four_satellites(), n=40)).design == expected


def read_or_refuse(link):
    review = read_review(link)
    assert (review.scenario is None) == bool(review.problems)
    assert all("\n" not in problem for problem in review.problems.values())
    if review.scenario:
        assert Scenario.from_link(review.scenario.to_link()) == review.scenario


@given(st.dictionaries(st.sampled_from(list(LINK_PARAMETERS)), st.text(max_size=12), max_size=4))
def test_fuzzed_values(texts):
    read_or_refuse("&".join(f"{key}={text}" for key, text in texts.items()))


def test_fuzzed_links():
    chance = random.Random(7)
    good = four_satellites(max_dv=100, horizon=1e5).to_link() + "&pin1=n%3D3&name1=A"
    pieces = [*"0123456789.,-+e%&=#?/ dwy°", "%00", "%ff", "\ud800", "٣", "e-999", "/yr", "%0a"]
    for _ in range(3_000):
        link = list(good)
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(link))
            link[at : at + chance.randint(0, 2)] = [chance.choice(pieces)]
        read_or_refuse("".join(link))


def test_fuzzed_fleet_columns():
    chance = random.Random(8)
    odd = [
        None,
        True,
        -1,
        0,
        1e308,
        10**30,
        "",
        "\ud800",
        "x" * 999,
        [],
        [[]],
        {},
        ["inclined"],
        2.5,
    ]
    for _ in range(1_000):
        columns = [["A", "B"], [0.0, 10], [5, 5], ["", ""], [[], []]]
        target = chance.choice([columns, *columns])
        target[chance.randrange(len(target))] = chance.choice(odd)
        read_or_refuse(packed(json.dumps(columns).encode()))
