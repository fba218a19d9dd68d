"""A slider move: its HTTP round trip."""

import json
import random
import statistics
import subprocess
import sys
from dataclasses import replace
from typing import Any

from benchmarks.harness import report, seconds
from benchmarks.ready_figure import PAPER_LINKS
from oos_core import Scenario, read_fleet
from tests.samples import ROOT
from tests.servers import Client, Server, callback_body, free_port

QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


def floor_server() -> Server:
    port = free_port()
    command = [sys.executable, "-m", "gunicorn", "--no-control-socket", "--workers=2"]
    command += ["--threads=32", f"--bind=127.0.0.1:{port}", "benchmarks.ready_figure:server"]
    return Server(command, port=port, cwd=ROOT, **QUIET)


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


def main() -> None:
    with Server(**QUIET) as dashboard, floor_server() as floor:
        round_trips(dashboard, floor)


if __name__ == "__main__":
    main()
