"""A slider move with 1, 20 and 200 types of module: its time, and its memory."""

import json
import statistics
import subprocess
import tracemalloc
from collections.abc import Sequence
from itertools import count, pairwise

import numpy as np

from benchmarks.harness import report, seconds
from callbacks.messages import ViewRequest
from callbacks.results import update_view
from oos_core import Scenario
from oos_core.system.module_table import ModuleTable, ModuleType
from tests.servers import Client, Server, callback_body

_TYPES = 1, 20, 200
_MOVES = 25
CASES = {
    "by count": "mtbf=80000",
    "by mass": "mtbf=80000&allocate=mass",
    "by cost, within a budget": "mtbf=80000&allocate=cost&budget=10000",
    "by mass, a large depot": "mtbf=8000&servicers=3&allocate=mass",
    "by count, Modules view": "mtbf=80000&view=modules",
    "by mass, Modules view": "mtbf=80000&view=modules&allocate=mass",
}
_moved = count(1)


def table(types: int) -> ModuleTable:
    """200 modules, whose MTBFs differ by up to 25 times, and masses and costs by up to 100."""
    random = np.random.default_rng(0)
    rows = (10 ** random.uniform([4.3, 0.3, 0.3, 1], [5.7, 1.4, 2.3, 3], (types, 4))).round(1)
    return ModuleTable(
        tuple(ModuleType(f"Type {at}", 200 // types, *row) for at, row in enumerate(rows.tolist()))
    )


def moved(inputs: str, modules: ModuleTable) -> str:
    """A link with a lead time that no cache has seen."""
    scenario = Scenario(modules=modules)
    fragment = scenario.to_link().partition("#")[2]
    return f"?{inputs}&n=200&model=refined&lead={scenario.lead + next(_moved)}#{fragment}"


def _round_trips(client: Client, inputs: str, tables: Sequence[ModuleTable]) -> list[float]:
    """Medians, taken in turn so that all meet the same noise."""

    def move(modules: ModuleTable) -> float:
        body = json.dumps(callback_body("view", link=moved(inputs, modules), dragging=True))

        def post() -> None:
            assert client.send("POST", "/_dash-update-component", body)[0] == 200

        return seconds(post)

    for modules in tables:
        assert not client.call("view", link=moved(inputs, modules))["problems"]
    times = [list(map(move, tables)) for _ in range(_MOVES)]
    return list(map(statistics.median, zip(*times, strict=True)))


def _peak_bytes(inputs: str, modules: ModuleTable) -> int:
    first, second = (ViewRequest(serial=1, link=moved(inputs, modules)) for _ in range(2))
    update_view(first)
    tracemalloc.start()
    update_view(second)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main() -> None:
    tables = list(map(table, _TYPES))
    with Server(stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as dashboard:
        for name, inputs in CASES.items():
            times = _round_trips(Client(dashboard.port), inputs, tables)
            for (few, many), (less, more), target in zip(
                pairwise(_TYPES), pairwise(times), (3, 12), strict=True
            ):
                detail = f"{1e3 * more:.1f} ms and {1e3 * less:.1f} ms"
                what = f"Round trip, {many} types over {few}, {name}"
                report(what, more / less, at_most=target, detail=detail)
    for name, inputs in CASES.items():
        less, more = (_peak_bytes(inputs, modules) for modules in tables[1:])
        detail = f"{more / 1e6:.1f} MB and {less / 1e6:.1f} MB"
        report(f"Peak memory, 200 types over 20, {name}", more / less, at_most=12, detail=detail)


if __name__ == "__main__":
    main()
