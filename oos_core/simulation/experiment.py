"""Independent runs, made in batches on several threads until the answer is good enough."""

import math
import operator
import os
from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from numbers import Integral

import numpy as np
from scipy.special import stdtrit

from oos_core.arrays import Ints
from oos_core.errors import Refusal
from oos_core.simulation.distribution import WaitDistribution
from oos_core.simulation.events import Totals, new_memory, simulate_runs
from oos_core.simulation.plan import Plan
from oos_core.simulation.results import Simulation, StoppedBy

PRECISION = 0.02
WORK_LIMIT_EVENTS = 200_000_000
BATCH_EVENTS = 1_000_000
MAX_RUNS = 10**9
FEWEST_RUNS_IN_LIMIT = 8
RUNS_FOR_PRECISION = 32
STOCKOUTS_FOR_PRECISION = 300
NEGLIGIBLE_SHARE = PRECISION / 100

Batch = tuple[Totals, Ints]


def _check_count(name: str, count: int | None, low: int, high: int) -> None:
    whole = isinstance(count, Integral) and not isinstance(count, bool)
    if count is not None and not (whole and low <= count <= high):
        raise Refusal(f"{name} must be a whole number between {low} and {high:,}; got {count!r}.")


def _check_work(plan: Plan, runs: int | None) -> None:
    """A run cannot be cut short without bias, so refuse those that are too long beforehand."""
    fewest_runs = FEWEST_RUNS_IN_LIMIT if runs is None else 1
    if fewest_runs * plan.events_per_run <= WORK_LIMIT_EVENTS:
        return
    advice = (
        "The rocket limit is so near the demand that the depot settles very slowly: "
        "change the limit, or set a mission length."
        if plan.setup.horizon_hours == math.inf
        else "Shorten the mission, or leave its length out to simulate the long run."
    )
    raise Refusal(
        f"One run could take {plan.events_per_run:,.0f} events, and the work limit allows "
        f"{WORK_LIMIT_EVENTS // fewest_runs:,}. {advice}"
    )


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _batches(plan: Plan, runs: int, threads: int) -> Generator[Batch, None, None]:
    """The runs in order, in batches whose size depends on the scenario alone."""
    size = max(int(BATCH_EVENTS / plan.events_per_run), 1)

    def make_batch(first_run: int) -> Batch:
        memory = new_memory(plan.setup)
        totals = simulate_runs(plan.setup, memory, first_run, min(size, runs - first_run))
        return totals, memory.wait_counts

    pool = ThreadPoolExecutor(threads)
    pending: deque[Future[Batch]] = deque()
    try:
        for first_run in range(0, runs, size):
            pending.append(pool.submit(make_batch, first_run))
            if len(pending) >= 2 * threads - 1:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def _half_width_hours(totals: Totals) -> float:
    """Of the 95% interval for the ratio Σw/Σn, from the scatter of w − mean·n between runs."""
    mean = totals.wait_hours / totals.failures
    scatter = max(totals.sum_ww - 2 * mean * totals.sum_wn + mean**2 * totals.sum_nn, 0)
    freedom = totals.runs_with_failures - 1
    error = math.sqrt(scatter * totals.runs_with_failures / freedom) / totals.failures
    return float(stdtrit(freedom, 0.975)) * error


def _share_of_precision(plan: Plan, totals: Totals) -> float:
    """The work done over the work that a trustworthy 2% interval seems to need."""
    if totals.runs_with_failures < 2:
        return 0.0
    half_width = _half_width_hours(totals)
    wanted = PRECISION * totals.wait_hours / totals.failures
    # Runs that have not yet met a rare stockout agree closely, on the wrong answer. So go on
    # until many stockouts have been seen, or until one more would make no difference.
    evidence = max(
        totals.stockouts / STOCKOUTS_FOR_PRECISION,
        NEGLIGIBLE_SHARE * totals.wait_hours / plan.stockout_wait_hours,
    )
    narrowness = 1.0 if half_width <= wanted else (wanted / half_width) ** 2
    return min(narrowness, evidence, totals.runs_with_failures / RUNS_FOR_PRECISION)


def _summarise(plan: Plan, totals: Totals, wait_counts: Ints, stopped_by: StoppedBy) -> Simulation:
    if totals.runs_with_failures < 2:
        raise Refusal(
            f"A module failed in {totals.runs_with_failures} of {totals.runs:,} missions, too few "
            "to estimate a wait. Lengthen the mission, or leave its length out."
        )
    mean = totals.wait_hours / totals.failures
    half_width = _half_width_hours(totals)
    waits = WaitDistribution(wait_counts, plan.setup.to_repaired_hours)
    return Simulation(
        capacity=plan.setup.capacity,
        wait_hours=mean,
        wait_ci95_hours=(max(mean - half_width, 0.0), mean + half_width),
        wait_median_hours=waits.percentile_hours(50),
        wait_p95_hours=waits.percentile_hours(95),
        wait_p99_hours=waits.percentile_hours(99),
        fill_rate=1 - totals.unfilled / totals.failures,
        spares_per_launch=totals.spares_launched / max(totals.launches, 1),
        runs=totals.runs,
        failures=totals.failures,
        stopped_by=stopped_by,
        exceedance=waits.exceedance(),
    )


def run_experiment(
    plan: Plan, runs: int | None, progress: Callable[[float], None] | None, threads: int | None
) -> Simulation:
    """Add up batches in order and decide after each, so that threads cannot change the result."""
    _check_count("Runs", runs, 2, MAX_RUNS)
    _check_count("Threads", threads, 1, 1024)
    _check_work(plan, runs)
    totals, wait_counts = Totals(), np.zeros(1, np.int64)
    stopped_by: StoppedBy = "runs"
    done = 0.0
    with closing(_batches(plan, int(runs or MAX_RUNS), threads or _cores())) as batches:
        for batch, batch_counts in batches:
            totals = Totals(*map(operator.add, totals, batch))
            wait_counts = wait_counts + batch_counts
            if runs is None:
                precision = _share_of_precision(plan, totals)
                # Counting the next batch too keeps the work within the limit.
                work = (totals.events + batch.events) / WORK_LIMIT_EVENTS
                stopped_by = "precision" if precision >= 1 else "work limit"
                done = min(max(done, precision, work), 1.0)
            else:
                done = totals.runs / int(runs)
            if progress:
                progress(done)
            if done == 1:
                break
    return _summarise(plan, totals, wait_counts, stopped_by)
