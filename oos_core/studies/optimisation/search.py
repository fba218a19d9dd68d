"""The search in steps. Each depends on the space and the steps before it, and on nothing else."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

from oos_core.errors import Refusal
from oos_core.models.simulated.measure import Measure, Refused
from oos_core.studies.optimisation import judging
from oos_core.studies.optimisation.bench import DAMAGED, Bench, Wanted
from oos_core.studies.optimisation.exploring import ROUNDS
from oos_core.studies.optimisation.records import Judged, Screened, Trial, front_of, thinned
from oos_core.studies.optimisation.screening import screen
from oos_core.studies.optimisation.space import Architecture, Space

MOST_SCREENED = 1_000
WORK_LIMIT_EVENTS = 2_000_000_000
FRONT_POINTS = 20
# The rest of the work is kept for the front.
_JUDGING_EVENTS = 0.7 * WORK_LIMIT_EVENTS
_SCREENED_A_STEP, _EVENTS_A_STEP = 120, 40_000_000
_FRONT_KEPT = 50
# Rivals are too close to call within this share of the total, or the waiting's error if more.
CLOSE = 0.01
_FORMULA_ERROR = 0.05  # beyond which the refined model declines


@dataclass(frozen=True, kw_only=True)
class Part:
    """What one step adds, and where the next takes up."""

    stage: Literal["screening", "judging", "plotting", "done"] = "screening"
    screened: tuple[Screened, ...] = ()
    front: tuple[Trial, ...] = ()  # the points that it adds
    judged: tuple[Judged, ...] = ()
    plotted: tuple[Trial | None, ...] = ()  # the next points of the front, as their links solve
    rounds: int = 0  # of screening, that are begun
    queue: tuple[Architecture, ...] = ()  # what is left of the last of them
    held: tuple[Measure | Refused, ...] = ()  # for the design that is under way
    goes_on: bool = False  # whether those add to what the step before held
    events: int = 0  # simulated in all


class Rival(NamedTuple):
    trial: Trial
    excess: float  # of its total, as a share of the best's


class Search:
    """As far as its `parts` go."""

    def __init__(self, space: Space, parts: Sequence[Part] = ()) -> None:
        self.space, self.parts = space, parts
        self.last = parts[-1] if parts else Part()
        self.screened = [each for part in parts for each in part.screened]
        self.judged = [each for part in parts for each in part.judged]
        self.plotted = [each for part in parts for each in part.plotted]
        self._points = [each for part in parts for each in part.front]

    @property
    def done(self) -> bool:
        return self.last.stage == "done"

    @property
    def share_done(self) -> float:
        """A guess, which never falls."""
        return {
            "screening": 0.3 * len(self.screened) / (len(self.screened) + 200),
            "judging": 0.3 + 0.5 * len(self.judged) / judging.MOST_JUDGED,
            "plotting": 0.8 + 0.2 * len(self.plotted) / FRONT_POINTS,
            "done": 1.0,
        }[self.last.stage]

    def step(self) -> Part:
        """Parts may have been anywhere, so it refuses any that could not be of this space."""
        named = [*self.last.queue, *(each.architecture for each in self._points)]
        named += [a for each in self.screened for a in (each.architecture, each.trial.architecture)]
        columns = zip(self.space.grid.values(), zip(*named, strict=True), strict=False)
        if any(set(found) - set(values) for values, found in columns) or (
            self.parts and not self.screened
        ):
            raise Refusal(DAMAGED)
        return self._screen() if self.last.stage == "screening" else self._simulate()

    def _screen(self) -> Part:
        """The first step ends with the first front."""
        screened, front = {each.architecture: each for each in self.screened}, list(self._points)
        rounds, queue = self.last.rounds, list(self.last.queue)
        kinds = len(self.space.base.modules.types) if self.space.base.modules else 1
        quota = min(len(screened) + _SCREENED_A_STEP // kinds + 2, MOST_SCREENED)
        while len(screened) < quota and (queue or self.parts or rounds < 2):
            if queue:
                found, depots = screen(self.space, queue.pop(0))
                screened[found.architecture] = found
                front += depots
                continue
            wanted = ROUNDS[min(rounds, len(ROUNDS) - 1)](self.space, [*screened.values()], front)
            queue = [each for each in dict.fromkeys(wanted) if each not in screened]
            rounds += 1
            if rounds >= len(ROUNDS) and not queue:
                break
        known = set(self._points)
        ended = len(screened) >= MOST_SCREENED or (len(screened) < quota and rounds >= len(ROUNDS))
        return Part(
            stage="judging" if ended else "screening",
            screened=tuple(screened.values())[len(self.screened) :],
            front=tuple(each for each in thinned(front, _FRONT_KEPT) if each not in known),
            rounds=rounds,
            queue=() if ended else tuple(queue),
        )

    def _simulate(self) -> Part:
        space, stage, events = self.space, self.last.stage, self.last.events
        held: tuple[Measure | Refused, ...] = ()
        for part in self.parts:
            held = held + part.held if part.goes_on else part.held
        bench = Bench(held, events, min(events + _EVENTS_A_STEP, WORK_LIMIT_EVENTS))
        judged: list[Judged] = []
        plotted: list[Trial | None] = []
        try:
            while stage == "judging":
                guess = judging.next_to_judge(space, self.screened, self.judged + judged)
                if guess is None or (bench.events >= _JUDGING_EVENTS and not bench.held):
                    stage = "plotting"
                else:
                    judged.append(judging.judge(space, guess, bench.look))
                    bench.clear()
            for guess in self._sketched[len(self.plotted) :]:
                trial = judging.trial_of(space, judging.scenario_of(space, guess), bench.look)
                if (
                    trial
                    and trial.meets
                    and trial.total < judging.least_total(self.judged + judged)
                ):
                    judged.append(judging.confirm(space, trial.architecture, trial, bench.look))
                plotted.append(trial)
                bench.clear()
            stage = "done"
        except Wanted:
            stage = "done" if bench.events >= WORK_LIMIT_EVENTS else stage
        found = Part(stage=stage, judged=tuple(judged), plotted=tuple(plotted), events=bench.events)
        if stage == "done":
            return found
        return replace(
            found, held=tuple(bench.held[bench.handed_on :]), goes_on=bench.handed_on > 0
        )

    def challenged_by(self, current: Trial | None) -> bool:
        """Whether the link's own design, which may lie off the grid, is cheaper than the best."""
        if not (
            self.done and current and current.meets and self.space.allows(current.architecture)
        ):
            return False
        low, high = self.space.capacities
        return low <= current.capacity <= high and current.total < judging.least_total(self.judged)

    def with_judged(self, judged: Sequence[Judged]) -> "Search":
        """With that design. Until it is judged, there is no best."""
        last = Part(
            stage="done" if judged else "plotting", judged=tuple(judged), events=self.last.events
        )
        return Search(self.space, [*self.parts, last])

    @cached_property
    def _sketched(self) -> list[Trial]:
        return thinned(self._points, FRONT_POINTS)

    @property
    def cut_short(self) -> bool:
        """Whether a work limit ended any part of it."""
        if len(self.screened) == MOST_SCREENED or len(self.judged) >= judging.MOST_JUDGED:
            return True
        return self.last.events >= _JUDGING_EVENTS

    @cached_property
    def best(self) -> Trial | None:
        """None until the search is done."""
        confirmed = [each.trial for each in self.judged if each.trial and self.done]
        return min(confirmed, key=lambda each: each.total, default=None)

    @cached_property
    def passed_over(self) -> Trial | None:
        """The cheapest by formula, if it is cheaper than the best and missed in simulation."""
        missed = [each.passed_over for each in self.judged if each.passed_over]
        cheaper = [each for each in missed if not self.best or each.total < self.best.total]
        return min(cheaper, key=lambda each: each.total, default=None)

    @cached_property
    def front(self) -> list[Trial]:
        """The cheapest first. A point stays an estimate until its link has been solved."""
        missed = {t[:2]: t for each in self.judged if (t := each.passed_over)}
        points = [*filter(None, self.plotted), *self._sketched[len(self.plotted) :]]
        points = [missed.get(each[:2], each) for each in points]
        if best := self.best:
            points = [best, *(each for each in points if each[:2] != best[:2])]
        return front_of(points)

    @cached_property
    def rivals(self) -> list[Rival]:
        """Those too close to the best to call, but for mere moves of the depot. Nearest first."""
        if not (best := self.best) or not best.check or not best.total:
            return []
        low, high = best.check.wait_ci95_hours
        # A difference between two estimates is √2 times as uncertain as either.
        sampling = 0.71 * (high - low) / (best.check.wait_hours or 1)
        of_wait = _FORMULA_ERROR if best.basis == "refined" else sampling
        close = max(CLOSE, of_wait * (1 - best.running / best.total))
        trials = {each.architecture: each.trial for each in self.screened}
        # An estimate that was not simulated is taken to be as far out as the best's own was.
        own = trials.get(best.architecture, best)
        estimated = own.total if own.basis == "estimate" and own.meets else best.total
        found = [
            Rival(each, each.total / ((each.basis == "estimate" and estimated) or best.total) - 1)
            for each in (trials | {e.architecture: e.trial for e in self.judged}).values()
            if each and each.meets
        ]
        kinds = {best.architecture[:-1]: Rival(best, 0)}
        for rival in sorted(found, key=lambda each: abs(each.excess)):
            if abs(rival.excess) <= close:
                kinds.setdefault(rival.trial.architecture[:-1], rival)
        return list(kinds.values())[1:]


def completed(space: Space, progress: Callable[[float], None] = lambda share: None) -> Search:
    search = Search(space)
    while not search.done:
        search = Search(space, [*search.parts, search.step()])
        progress(search.share_done)
    return search
