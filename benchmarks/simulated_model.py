"""The whole simulated answer to the paper's case, against one long run in SimPy."""

import os
from functools import partial

from benchmarks.harness import best_seconds, report, seconds
from benchmarks.simpy_model import simpy_waits
from oos_core import Scenario, solve

FAILURES = 200_000


def main() -> None:
    os.environ["OOS_THREADS"] = "1"
    solution = solve(Scenario(model="simulated"))
    for point in (solution.design, *solution.knee_points):
        assert point.wait_ci95_hours
        assert max(abs(end / point.wait_hours - 1) for end in point.wait_ci95_hours) < 0.0201
    # Each has a seed of its own, as simulations are cached.
    ours = [seconds(partial(solve, Scenario(model="simulated", seed=s))) for s in range(2, 7)]
    hours = FAILURES / solution.design.demand_rate_per_hour
    theirs = best_seconds(partial(simpy_waits, Scenario(), solution.design.capacity, hours), 3)
    del os.environ["OOS_THREADS"]
    report(
        f"Simulated curve on one core, slowest of 5 seeds, over {FAILURES:,} failures in SimPy",
        max(ours) / theirs,
        at_most=1,
        detail=f"{max(ours):.2f} s and {theirs:.2f} s",
    )


if __name__ == "__main__":
    main()
