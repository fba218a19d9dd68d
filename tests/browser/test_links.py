"""Links as they come out of mail and chat."""

from urllib.parse import quote, unquote

from playwright.sync_api import expect

from oos_core import Scenario
from oos_core.inputs.review import read_review
from tests.samples import four_satellites


def test_a_page_made_link_survives_damage_and_names_a_cut(visit, server):
    dashboard = visit(four_satellites().to_link() + "&view=compare")
    dashboard.type("pin-name", "Plan (b)")
    expect(dashboard["#name1"]).to_have_value("Plan (b)")
    whole = dashboard.page.url
    keys = whole.partition("?")[2]
    for damaged in (
        whole.replace("&", "&amp;") + ").",
        whole.replace("#", "&utm_source=mail%23"),
        server.url + quote(f"?{keys}", safe=""),
        server.url + quote(quote(f"?{keys}", safe="")),
        unquote(whole),
    ):
        dashboard.page.goto("about:blank")
        dashboard.page.goto(damaged)
        expect(dashboard["#link-note"]).to_contain_text("was mended")
        dashboard.shows(8, "89.7 h")
        expect(dashboard.page).to_have_url(whole)
    dashboard.click("Dismiss")
    expect(dashboard["#link-note"]).to_be_hidden()
    assert [pin.name for pin in read_review(whole).pins] == ["Plan (b)"]

    cut = visit(whole.partition("#")[0])
    expect(cut["#answer"]).to_contain_text("has lost its fleet")
    expect(cut["#link-note"]).to_contain_text("has lost pinned design 1")
    expect(cut["#answer-wait"]).to_have_count(0)
    cut.page.reload()
    cut.click("Go on with evenly spaced satellites")
    assert Scenario.from_link(cut.page.url) == Scenario(n=20, depot=10)


def test_a_misspelt_key_keeps_its_value_and_the_other_inputs(visit):
    dashboard = visit("?mtfb=10000&capacity=31&Fill=0.9")
    expect(dashboard["#answer"]).to_contain_text("Did you mean “mtbf”?")
    dashboard.click("Use “10,000 h” for MTBF")
    dashboard.click("Use “90%” for Fill rate")
    dashboard.shows(31, "105.2 h")
    assert Scenario.from_link(dashboard.page.url) == Scenario(mtbf=10_000, capacity=31, fill=0.9)


def test_an_older_browser_keeps_the_fragment(browser, server):
    with browser.new_context() as context:
        context.add_init_script("delete URLSearchParams.prototype.size")
        page = context.new_page()
        page.goto(server.url + four_satellites().to_link())
        page.locator("#mtbf").fill("9000")
        page.wait_for_url("**mtbf=9000**")
        assert Scenario.from_link(page.url) == four_satellites(mtbf=9_000)
