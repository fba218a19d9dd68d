"""The refined model under launch policies: its error, for docs/resupply.md."""

import argparse
import json
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.random import Generator
from tqdm import tqdm

from benchmarks.model_error import PILOT_RUNS, anywhere, corner, log_uniform
from benchmarks.servicers_error import any_accepted, several
from oos_core import Scenario
from oos_core.errors import Refusal
from oos_core.inputs.scenario import system_of
from oos_core.models.refined.resupply.equations import is_papers_policy
from oos_core.models.simulated import simulate_capacity
from oos_core.studies import sizing
from oos_core.studies.curve import Curve
from oos_core.studies.results import Point
from oos_core.system import MAX_CAPACITY

WANTED_MARGIN = 0.015
MOST_FAILURES = 30_000_000
# A wait that comes from rare, long stockouts is known only once many have been seen. Past this many
# failures for each, the simulation's own error would hide the model's.
MOST_FAILURES_A_STOCKOUT = 400

Draw = Callable[[Generator], Scenario | None]


def slow_trips(random: Generator) -> Scenario | None:
    scenario = replace(anywhere(random), max_dv=log_uniform(random, 30, 1_000))
    return scenario if system_of(scenario).load < 0.9 else None


def paper(random: Generator) -> Scenario | None:
    scenario = anywhere(random)
    return scenario if system_of(scenario).load < 0.9 else None


def anything(random: Generator) -> Scenario | None:
    scenario = any_accepted(random)
    alone = {"servicers": 1, "turnaround": 0} if random.random() < 0.5 else {}
    return scenario and replace(scenario, capacity=None, **alone)


# Each with its number of designs, and the least chance that a launch delivers.
GROUPS: dict[str, tuple[Draw, int, float]] = {
    "the checked range": (paper, 110, 0.8),
    "slow trips": (slow_trips, 50, 0.8),
    "2–12 servicers": (several, 80, 0.8),
    "corners": (corner, 40, 0.8),
    "any accepted input": (anything, 80, 0.5),
}


def with_policy(scenario: Scenario, random: Generator, least_success: float) -> Scenario:
    """Either schedule. Two times in three a least load, and as often lost launches."""
    cycle_demand = scenario.n / scenario.mtbf * (scenario.lead + scenario.interval)
    least = min(max(round(log_uniform(random, 0.1, 3) * (1 + cycle_demand)), 2), MAX_CAPACITY)
    risk = log_uniform(random, 0.01, 1 - least_success)
    return replace(
        scenario,
        model="refined",
        schedule=str(random.choice(["fixed", "random"])),
        min_load=least if random.random() < 2 / 3 else 1,
        launch_success=1 - risk * (random.random() < 2 / 3),
    )


def design(
    draw: Draw, random: Generator, least_success: float
) -> tuple[Scenario, Point, list[str]]:
    """The next drawn design with its capacity fixed, the answer, and any reasons to decline it."""
    while True:
        if (scenario := draw(random)) is None:
            continue
        curve = Curve(scenario := with_policy(scenario, random, least_success))
        if is_papers_policy(curve.system.launches):
            continue
        try:
            point = sizing.design(curve)
        except Refusal:
            continue
        demand, missed = point.demand_rate_per_hour, max(1 - point.fill_rate, 1e-9)
        extra_hours = point.wait_hours - curve.model.no_stockout_wait_hours
        failures_a_stockout = (1 + demand * extra_hours / missed) / missed
        if failures_a_stockout * extra_hours**2 > MOST_FAILURES_A_STOCKOUT * point.wait_hours**2:
            continue
        utilisation = demand * curve.system.mean_service_hours / scenario.servicers
        fixed = replace(scenario, capacity=point.capacity, seed=int(random.integers(2**31)))
        return fixed, point, curve.model.declines(point.fill_rate, utilisation)


def simulated(scenario: Scenario) -> list[float]:
    """Wait, fill rate, launches a year and the wait's 95% margin. A pilot sets the runs."""

    def run(seed: int, runs: int) -> tuple[list[float], int]:
        assert scenario.capacity is not None
        seeded = replace(scenario, seed=seed)
        result = simulate_capacity(seeded, scenario.capacity, runs=runs, threads=1)
        margin = result.wait_ci95_hours[1] / result.wait_hours - 1
        return [
            result.wait_hours,
            result.fill_rate,
            result.launches_per_year,
            margin,
        ], result.failures

    pilot, failures = run(scenario.seed + 1, PILOT_RUNS // 3)
    scale = min((pilot[-1] / WANTED_MARGIN) ** 2, MOST_FAILURES / failures)
    return run(scenario.seed, max(round(PILOT_RUNS // 3 * scale), PILOT_RUNS))[0]


def summarise(name: str, rows: list[tuple[Scenario, Point, list[float]]]) -> None:
    if not rows:
        return
    true_wait, true_fill, true_launches, margins = np.transpose([truth for *_, truth in rows])
    wait = np.array([point.wait_hours for _, point, _ in rows]) / true_wait - 1
    fill = np.array([point.fill_rate for _, point, _ in rows]) - true_fill
    launches = np.array([point.launches_per_year for _, point, _ in rows]) / true_launches - 1
    worst = np.abs(wait).argmax()
    print(
        f"  {len(rows)} {name}: median {np.median(np.abs(wait)):.2%}, "
        f"worst {wait[worst]:+.2%} ± {margins[worst]:.2%}, {np.sum(np.abs(wait) > 0.05)} over 5%; "
        f"fill rate within {np.abs(fill).max():.4f}; launches within {np.abs(launches).max():.2%}; "
        f"simulation's 95% margin {np.median(margins):.2%} in the median, "
        f"{margins.max():.2%} at most\n    worst: {rows[worst][0].to_link()}",
        flush=True,
    )


def measure_error(seed: int, cache: Path | None) -> None:
    known = json.loads(cache.read_text()) if cache and cache.exists() else {}
    every_answered, reasons = [], Counter[str]()
    for index, (group, (draw, count, least_success)) in enumerate(GROUPS.items()):
        random = np.random.default_rng([seed, index])
        answered: list[tuple[Scenario, Point, list[float]]] = []
        declined = answered.copy()
        for _ in tqdm(range(count), group, leave=False, disable=None):
            scenario, point, why = design(draw, random, least_success)
            if scenario.to_link() not in known:
                known[scenario.to_link()] = simulated(scenario)
                if cache:
                    cache.write_text(json.dumps(known))
            (declined if why else answered).append((scenario, point, known[scenario.to_link()]))
            reasons.update(why)
        print(group)
        summarise("answered", answered)
        summarise("declined", declined)
        every_answered += answered
    print("all")
    summarise("answered", every_answered)
    print(*(f"  {count} declined: {reason}" for reason, count in reasons.most_common()), sep="\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=3, help="another seed draws other designs")
    parser.add_argument("--cache", type=Path, help="a JSON file that keeps the simulations")
    options = parser.parse_args()
    measure_error(options.seed, options.cache)


if __name__ == "__main__":
    main()
