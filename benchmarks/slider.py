"""A slider move: its HTTP round trip, and repaints during a drag in Chromium."""

import json
import random
import statistics
import subprocess
import sys
import time
from dataclasses import replace
from typing import Any

from playwright.sync_api import Page, expect, sync_playwright

from benchmarks.harness import report, seconds
from benchmarks.ready_figure import PAPER_LINKS
from oos_core import Scenario, read_fleet, solve
from tests.dashboard import launch, thumb
from tests.samples import ROOT
from tests.servers import Client, Server, callback_body, free_port

_QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


def _floor_server() -> Server:
    port = free_port()
    command = [sys.executable, "-m", "gunicorn", "--no-control-socket", "--workers=2"]
    command += ["--threads=32", f"--bind=127.0.0.1:{port}", "benchmarks.ready_figure:server"]
    return Server(command, port=port, cwd=ROOT, **_QUIET)


def _floor_body(case: int) -> dict[str, Any]:
    return {
        "output": "..chart.figure...done.data..",
        "outputs": [{"id": "chart", "property": "figure"}, {"id": "done", "property": "data"}],
        "inputs": [{"id": "wanted", "property": "data", "value": case}],
        "changedPropIds": ["wanted.data"],
    }


def _compare(name: str, target: float, *sides: tuple[Server, dict[str, Any]]) -> None:
    """Median round trips, taken in turn so that both sides meet the same noise."""

    def post(client: Client, body: str) -> None:
        assert client.send("POST", "/_dash-update-component", body)[0] == 200

    pairs = [(Client(server.port), json.dumps(body)) for server, body in sides]
    times = [[seconds(lambda pair=pair: post(*pair)) for pair in pairs] for _ in range(220)]
    ours, theirs = map(statistics.median, zip(*times[20:], strict=True))
    report(
        name, ours / theirs, at_most=target, detail=f"{1e3 * ours:.1f} ms and {1e3 * theirs:.1f} ms"
    )


def round_trips(dashboard: Server, floor: Server) -> None:
    for case, link in enumerate(PAPER_LINKS):
        for model in ("published", "refined"):
            ours = (dashboard, callback_body("view", link=f"{link}&model={model}"))
            _compare(
                f"Round trip over a ready figure: {link}, {model}",
                6,
                ours,
                (floor, _floor_body(case)),
            )

    policy = "schedule=fixed&min_load=4&launch_success=0.95"
    for name, ours, theirs in (
        ("12 servicers over one, as busy", "n=280&repair=590&servicers=12", "n=280"),
        ("12 servicers over one, the paper's case", "servicers=12", ""),
        ("a launch policy over none", policy, ""),
        ("a launch policy over none, MTBF 4,000 h", f"{policy}&mtbf=4000", "mtbf=4000"),
    ):
        bodies = (callback_body("view", link=f"model=refined&{link}") for link in (ours, theirs))
        _compare(f"Round trip, {name}", 2, *((dashboard, body) for body in bodies))

    chance = random.Random(1)
    rows = [f"SAT-{chance.getrandbits(40):X},{chance.uniform(-180, 180):.4f}" for _ in range(574)]
    fleet = read_fleet("\n".join(["name,longitude", *rows]).encode())
    for mtbf, view in ((20_000, "curve"), (500_000, "curve"), (500_000, "fleet")):
        loaded = Scenario(fleet=fleet, mtbf=mtbf)
        sides = []
        for scenario in (loaded, replace(loaded, fleet=None)):
            link = scenario.to_link().replace("?", f"?view={view}&")
            grid = Client(dashboard.port).call("view", link=link)["grid"] or {"key": ""}
            sides.append((dashboard, callback_body("view", link=link, grid=grid["key"])))
        _compare(f"Round trip, 574 satellites over the ring: mtbf={mtbf}, {view}", 2, *sides)

    for model in ("published", "refined"):
        impulsive = Scenario(fleet=fleet, n=10_000, mtbf=1e7, dry_mass=2_500, model=model)
        pair = replace(impulsive, thrust=1), impulsive
        sides = [(dashboard, callback_body("view", link=each.to_link())) for each in pair]
        _compare(f"Round trip, low thrust over impulsive: 574 satellites, {model}", 2, *sides)


def _repaints(page: Page, url: str) -> int:
    """Drag the MTBF slider for two seconds, at 60 moves a second."""
    page.goto(url)
    page.locator("#chart .scatterlayer .trace").first.wait_for(state="attached")
    page.wait_for_timeout(1_000)
    page.locator("#chart .js-plotly-plot").evaluate(
        "plot => { window.paints = 0; plot.on('plotly_afterplot', () => window.paints++) }"
    )
    x, y = thumb(page.locator("#mtbf-slider"))
    page.mouse.move(x, y)
    page.mouse.down()
    start = time.perf_counter()
    while (share := (time.perf_counter() - start) / 2) < 1:
        page.mouse.move(x - 70 * share / 0.35 if share < 0.35 else x - 70 + 200 * (share - 0.35), y)
        time.sleep(-(time.perf_counter() - start) % (1 / 60))
    paints = page.evaluate("window.paints")
    page.mouse.up()
    return paints


def drag(dashboard: Server, floor: Server) -> None:
    with sync_playwright() as playwright:
        page = launch(playwright).new_page(viewport={"width": 1366, "height": 768})
        counts = []
        for _ in range(5):
            counts.append((_repaints(page, floor.url), _repaints(page, dashboard.url)))
            final = solve(Scenario(mtbf=float(page.locator("#mtbf").input_value()))).design
            expect(page.locator("#answer-wait")).to_have_text(f"{final.wait_hours:.1f} h")
            expect(page.locator("#chart")).to_contain_text(f"{final.capacity} spares")
    theirs, ours = map(statistics.median, zip(*counts, strict=True))
    detail = f"{ours} and {theirs}; the last shows the final value"
    report(
        "Repaints in a two-second drag over a ready figure's",
        ours / theirs,
        at_least=0.8,
        detail=detail,
    )


def main() -> None:
    with Server(**_QUIET) as dashboard, _floor_server() as floor:
        round_trips(dashboard, floor)
        drag(dashboard, floor)


if __name__ == "__main__":
    main()
