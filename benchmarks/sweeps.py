"""How a sweep scales with its workers and with its rows: `python -m benchmarks.sweeps`."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import count, islice

from distributed import Client

from benchmarks.harness import best_seconds, report, seconds
from oos_core import Scenario, sweep
from oos_core.models.simulated import warm_up
from tests.clusters import Cluster

SIMULATED = Scenario(lead=500, interval=300, model="simulated")
ROWS = 32


def _simulated_seconds(executor):
    """Every setting gets the same rows, in processes that have not simulated them."""
    sweep(SIMULATED, executor=executor, seed=range(1_000, 1_006))  # each worker loads the simulator
    return seconds(lambda: sweep(SIMULATED, executor=executor, seed=range(ROWS)))


def _on_processes(workers):
    with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn")) as executor:
        return _simulated_seconds(executor)


def _on_dask(workers):
    with Cluster() as cluster:
        for _ in range(workers):
            cluster.add_worker()
        with Client(cluster.address) as client:
            client.wait_for_workers(workers, timeout=60)
            return _simulated_seconds(client.get_executor())


def _scaling(name, executor):
    mtbfs = count(20_000, 0.01)  # every row costs the same, and none is asked for twice

    def run(rows):
        sweep(Scenario(), executor=executor, mtbf=islice(mtbfs, rows))

    run(50)
    # Ten short sweeps last as long as the long one, so other work disturbs both alike.
    few = best_seconds(lambda: [run(50) for _ in range(10)], 2) / 10
    many = best_seconds(partial(run, 500), 2)
    detail = f"50 rows {few:.2f} s, 500 rows {many:.2f} s"
    report(f"Ten times the rows, {name}: time", many / few, at_most=11, detail=detail)


def main():
    warm_up()
    for name, run in (("processes", _on_processes), ("Dask workers", _on_dask)):
        one, two = run(1), run(2)
        detail = f"{ROWS} rows in {one:.1f} s and {two:.1f} s"
        report(f"Simulated sweep, two {name} against one", one / two, at_least=1.6, detail=detail)
    _scaling("in this process", None)
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        _scaling("on two processes", executor)


if __name__ == "__main__":
    main()
