"""Repaints while the MTBF slider is dragged for two seconds in Chromium."""

import asyncio
import statistics
import time

from playwright.async_api import Page, async_playwright, expect

from benchmarks.harness import report
from benchmarks.slider import QUIET, floor_server
from oos_core import Scenario, solve
from tests.dashboard import THUMB, launch_options
from tests.servers import Client, Server

_PAIRS = 15
_COUNT = "plot => { window.paints = 0; plot.on('plotly_afterplot', () => window.paints++) }"


async def _repaints(page: Page, url: str) -> int:
    """Sixty moves a second. A mouse does not wait for the page, as `page.mouse.move` would."""
    await page.goto(url)
    await page.locator("#chart .scatterlayer .trace").first.wait_for(state="attached")
    await page.wait_for_timeout(1_000)
    await page.locator("#chart .js-plotly-plot").evaluate(_COUNT)
    x, y = await page.locator("#mtbf-slider").evaluate(THUMB)
    mouse = await page.context.new_cdp_session(page)
    await page.mouse.move(x, y)
    await page.mouse.down()
    start = time.perf_counter()
    async with asyncio.TaskGroup() as moves:
        while (share := (time.perf_counter() - start) / 2) < 1:
            move = {"type": "mouseMoved", "x": x - 70 + 200 * abs(share - 0.35), "y": y}
            moves.create_task(mouse.send("Input.dispatchMouseEvent", move | {"button": "left"}))
            await asyncio.sleep(-(time.perf_counter() - start) % (1 / 60))
        paints: int = await page.evaluate("window.paints")
    await page.mouse.up()
    return paints


async def _drags(dashboard: Server, floor: Server) -> None:
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(**launch_options())
        page = await browser.new_page(viewport={"width": 1366, "height": 768})
        counts = []
        for _ in range(_PAIRS):
            counts.append((await _repaints(page, floor.url), await _repaints(page, dashboard.url)))
            final = solve(Scenario(mtbf=float(await page.locator("#mtbf").input_value()))).design
            await expect(page.locator("#answer-wait")).to_have_text(f"{final.wait_hours:.1f} h")
            await expect(page.locator("#chart")).to_contain_text(f"{final.capacity} spares")
    theirs, ours = map(statistics.median, zip(*counts, strict=True))
    name = "Repaints in a two-second drag over a ready figure's"
    report(name, ours / theirs, at_least=0.8, detail=f"{ours} and {theirs}; the last is final")


def main() -> None:
    with Server(**QUIET) as dashboard, floor_server() as floor:
        Client(dashboard.port).call("job", link="sim=1", name="answer-check")  # once it is warm
        asyncio.run(_drags(dashboard, floor))


if __name__ == "__main__":
    main()
