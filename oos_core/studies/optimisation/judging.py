"""Designs as their links solve them, and as simulation finds them."""

import math
from collections.abc import Callable, Sequence
from functools import cache, partial

from oos_core.inputs.depots import built
from oos_core.inputs.scenario import Scenario
from oos_core.models.simulated.measure import Measure, Refused
from oos_core.studies import sizing
from oos_core.studies.costs import costs_of, spares_priced
from oos_core.studies.optimisation.records import Basis, Check, Judged, Screened, Trial, thrifty
from oos_core.studies.optimisation.space import Architecture, Space
from oos_core.studies.solving import Solved
from oos_core.studies.stocking import decided
from oos_core.studies.survey import Survey
from oos_core.studies.uncertainty import cautious_case

Look = Callable[[Scenario, int], Measure | Refused]

MOST_JUDGED = 40
# An architecture is simulated while it may be cheaper than the best by this share.
_WORTH_A_LOOK = 0.003
# How much cheaper than its hope an estimate may yet turn out, with nothing simulated near it.
_DOUBT = 0.02
_MOST_MISSES = 5


def _solved(scenario: Scenario, look: Look) -> Solved:
    def surveying(scenario: Scenario, role: str) -> Survey:
        return Survey(scenario, partial(look, scenario), whole_curve=False)

    if case := cautious_case(scenario):
        sized = Solved(case, surveying, "design")
        if sized.point is None:
            return sized
        scenario = built(scenario, sized.point.capacity, sized.point.stock)
    return Solved(decided(scenario) or scenario, surveying, "design")


def _check(goal: Scenario, found: Measure) -> Check:
    band, limit = found.unfilled, 1 - goal.fill
    if goal.max_wait is not None:
        band, limit = found.percentile_hours if goal.percentile else found.wait_hours, goal.max_wait
    return Check(
        wait_hours=found.wait_hours.best,
        wait_ci95_hours=(found.wait_hours.low, found.wait_hours.high),
        fill_rate=1 - found.unfilled.best,
        verdict="misses" if band.low > limit else "meets" if band.high <= limit else "close",
    )


def trial_of(
    space: Space, scenario: Scenario, look: Look, *, checked: bool = False
) -> Trial | None:
    """The design that solving the scenario gives, held to the search's requirement."""
    solved = strict = _solved(scenario, look)
    if (point := solved.point) is None:
        return None
    depot = built(scenario, point.capacity, point.stock)
    sized = (scenario.capacity, scenario.budget) == (space.capacity, space.budget)
    if cautious := space.cautious(depot):
        strict = _solved(depot := cautious, look)
    by_requirement = scenario.capacity is None and decided(scenario) is None
    meets = by_requirement or sizing.meets(space.base, strict.point)
    found = strict.survey and strict.survey.measures.get(point.capacity)
    if checked and not found:
        found = look(depot, point.capacity)
    check = _check(space.base, found) if isinstance(found, Measure) else None
    basis: Basis = "simulated" if solved.survey else "refined"
    costs = costs_of(scenario, point)
    return Trial(
        architecture=Architecture(*(getattr(scenario, key) for key in Architecture._fields)),
        capacity=point.capacity,
        wait_hours=point.wait_hours,
        fill_rate=point.fill_rate,
        running=costs.running,
        total=costs.total,
        meets=meets,
        overloaded=strict.system.overloaded,
        basis=basis,
        sized=sized,
        check=check,
    )


def current_of(space: Space, scenario: Scenario, look: Look) -> Trial | None:
    return trial_of(space, space.alike(scenario), look)


def scenario_of(space: Space, trial: Trial) -> Scenario:
    return space.scenario(trial.architecture, None if trial.sized else trial.capacity)


def _cheapest(space: Space, guess: Trial, look: Look) -> Trial | None:
    """The depot that costs least, of those that meet the requirement, by steps from a guess."""
    low, high = space.capacities

    @cache
    def at(capacity: int | None) -> Trial | None:
        trial = trial_of(space, space.scenario(guess.architecture, capacity), look)
        return trial if trial and trial.meets else None

    if "capacity" not in space.bounds:
        return at(None)
    if guess.sized or not guess.meets or not (best := at(guess.capacity)):
        if not (best := at(None)) or best.capacity > high:
            return None
        low = max(low, best.capacity)
        if not (best := best if best.capacity == low else at(low)):
            return None
    if not spares_priced(space.base):  # the cost would fall for ever
        high = max(best.capacity, guess.capacity)
    step, edge = best.capacity // 16 + 1, False
    while step:
        capacities = (min(max(best.capacity + way * step, low), high) for way in (-1, 1))
        for capacity in sorted({*capacities} - {best.capacity}):
            edge |= (trial := at(capacity)) is None
            if trial and trial.total < best.total:
                best, step = trial, 2 * step
                break
        else:
            step //= 2
    # A link that needs no capacity keeps its requirement.
    if edge and (sized := at(None)) and low <= sized.capacity <= high:
        return sized if sized.capacity == best.capacity or sized.total < best.total else best
    return best


def judge(space: Space, guess: Trial, look: Look) -> Judged:
    return confirm(space, guess.architecture, _cheapest(space, guess, look), look)


def judge_current(space: Space, current: Trial, look: Look) -> Judged:
    """Its depot is chosen as any other's, so that the result is a design of the space."""
    return judge(space, current._replace(sized=False), look)


def confirm(space: Space, architecture: Architecture, trial: Trial | None, look: Look) -> Judged:
    """Where a formula's depot misses the requirement in simulation, a larger one is tried."""
    passed_over = None
    for misses in range(_MOST_MISSES):
        if trial and not trial.check:
            trial = trial_of(space, scenario_of(space, trial), look, checked=True)
        if not (trial and trial.check):
            break
        if trial.meets and trial.check.verdict != "misses":
            return Judged(architecture, trial, passed_over)
        passed_over = passed_over or trial._replace(meets=False)
        capacity = trial.capacity + (1 + trial.capacity // 100) * max(2 * misses - 1, 1)
        if space.depot_is_fixed or capacity > space.capacities[1]:
            break
        trial = trial_of(space, space.scenario(architecture, capacity), look)
    return Judged(architecture, None, passed_over)


def least_total(judged: Sequence[Judged]) -> float:
    return min((each.trial.total for each in judged if each.trial), default=math.inf)


def _apart(space: Space, one: Screened, other: Screened) -> float:
    """From 0 to 1, how little the simulation of one says about the other."""
    a, b, grid = one.architecture, other.architecture, space.grid
    limits = abs(grid["max_dv"].index(a.max_dv) - grid["max_dv"].index(b.max_dv))
    loads = abs(math.log(a.min_load / b.min_load))
    steps = abs(a.servicers - b.servicers) + 3 * abs(1 / a.carry - 1 / b.carry)
    steps += (
        0.25 * limits + min(loads, 0.1 * abs(a.min_load - b.min_load)) + 0.15 * (a.depot != b.depot)
    )
    return min(steps + 0.15 * (one.trial.capacity != other.trial.capacity), 1) ** 2


def next_to_judge(
    space: Space, screened: Sequence[Screened], judged: Sequence[Judged]
) -> Trial | None:
    """The one that may be cheapest, once its estimate is corrected by the nearest simulated."""
    if len(judged) >= MOST_JUDGED:
        return None
    found = {each.architecture: each.trial for each in judged}
    done = [each for each in screened if each.architecture in found]
    left = [each for each in screened if each.architecture not in found]
    target = least_total(judged) * (1 - _WORTH_A_LOOK)

    def promise(each: Screened) -> float:
        assert each.hope is not None
        doubt = _DOUBT * (each.trial.basis == "estimate")
        if not done:
            return each.trial.total if each.trial.meets else 2 * each.hope
        apart, near = min(((_apart(space, each, o), o) for o in done), key=lambda pair: pair[0])
        if (trial := found[near.architecture]) is None:
            slower = apart < 1 and each.trial.wait_hours >= near.trial.wait_hours
            return math.inf if slower and each.floor_hours >= near.floor_hours else each.hope
        error = trial.total / (near.hope or near.trial.total or 1)
        return each.hope * (error * (1 - apart) + apart * (min(error, 1) - doubt if doubt else 1))

    hopeful = [(promise(each), each.trial) for each in left if each.hope is not None]
    first = min(hopeful, key=lambda pair: thrifty(pair[1].architecture, pair[0]), default=None)
    if first and first[0] < target:
        return first[1]
    # The estimates may be too harsh, so try the quickest that they rule out, until one fails.
    failed = min((e.floor_hours for e in done if not found[e.architecture]), default=math.inf)
    doubtful = [
        each
        for each in left
        if each.hope is None and each.trial.basis == "estimate" and each.trial.total < target
        if each.floor_hours < failed
    ]
    return min(doubtful, key=lambda each: each.floor_hours).trial if doubtful else None
