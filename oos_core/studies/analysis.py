"""One scenario, solved: its answer at once, and its whole curve on request."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from itertools import count

import numpy as np

from oos_core.arrays import Ints
from oos_core.inputs.depots import built, fixed_capacity, resizable, with_stock
from oos_core.inputs.scenario import DEFAULTS, Scenario
from oos_core.models import answering
from oos_core.models.simulated.model import SimulatedModel
from oos_core.studies import sizing, uncertainty
from oos_core.studies.curve import Curve, spread
from oos_core.studies.designs import declined
from oos_core.studies.results import Answer, Design, KneePoint, Point, Sample, SampledCurve, Waits
from oos_core.studies.sizing import KNEE_FILL_RATES
from oos_core.studies.solving import Solved, Surveying, not_simulating, simulating
from oos_core.studies.stocking import decided, efficient_points
from oos_core.studies.survey import Survey
from oos_core.system import MAX_CAPACITY

# A longer curve is thinned.
FULL_CURVE_POINTS = 200


class Analysis:
    """Keeps the curves that it solved, so that later questions share the work.

    The design may lie off the curve: the user's own list, the best within a budget, or a depot
    sized for a shorter MTBF than the curve's. Each of these is then solved by itself.
    """

    def __init__(self, scenario: Scenario, surveying: Surveying = simulating) -> None:
        self.scenario, self._surveying = scenario, surveying
        self.simulated = False  # whether any part of it calls for simulation
        self._waiting = False  # for a simulation that has yet to end
        case, depot = uncertainty.cautious_case(scenario), decided(scenario)
        self.cautious = self._solved(case, "cautious") if case else None
        if self.cautious and (sized := self.cautious.point):
            depot = built(scenario, sized.capacity, sized.stock)
        apart = self._solved(depot, "design") if depot else None
        self.whole = self._solved(resizable(scenario) if apart else scenario, "")
        self.solved = apart or self.whole  # the design's
        self.curve = self.whole.curve
        self.answer = self._answer()
        if self.answer.cheapest:
            self._price()
        if scenario.mtbf_factor > 1 and (point := self.answer.design):
            depot = built(self.basis, point.capacity, point.stock)
            chance = uncertainty.chance(scenario, depot, self.designer("chance"))
            self.answer = replace(self.answer, chance=chance)

    def _solved(self, scenario: Scenario, role: str) -> Solved:
        solved = Solved(scenario, self._surveying, role, *[self._prepare] * (not role))
        self.simulated |= solved.survey is not None
        self._waiting |= solved.waiting
        return solved

    def designer(self, role: str) -> Callable[[Scenario], Design]:
        """For further designs, one after another. None is simulated before the last is done."""
        numbers, waiting = count(1), self.answer.provisional

        def design_of(scenario: Scenario) -> Design:
            nonlocal waiting
            if waiting:
                return Solved(scenario, not_simulating, role).design
            solved = self._solved(scenario, f"{role}{next(numbers)}")
            waiting = solved.waiting
            return solved.design._replace(provisional=waiting)

        return design_of

    def _prepare(self, curve: Curve) -> None:
        self._top = round(curve.model.rough_capacity(KNEE_FILL_RATES[-1]) * 1.08) + 3
        points = FULL_CURVE_POINTS + 1 if self._top < FULL_CURVE_POINTS else 30
        curve.at(spread(0, self._top + 1, points))

    def _answer(self) -> Answer:
        curve, solved, cautious = self.curve, self.solved, self.cautious
        tests = [sizing.fills(fill) for fill in KNEE_FILL_RATES]
        found = {
            fill: (capacity, test)
            for fill, test, capacity in zip(
                KNEE_FILL_RATES, tests, curve.smallest(tests), strict=True
            )
            if capacity is not None
        }
        knee_points = tuple(
            KneePoint(**vars(point), required_fill_rate=fill)
            for fill, point in zip(found, sizing.chosen(curve, [*found.values()]), strict=True)
        )
        design, refusal = solved.point, solved.refusal
        if cautious and not cautious.point:
            design = None
            refusal = uncertainty.refused_with_confidence(cautious.scenario, cautious.refusal)
        elif cautious and cautious.point and design:
            design = replace(design, too_close_to_call=cautious.point.too_close_to_call)
        return Answer(
            scenario=self.scenario,
            system=solved.system,
            model=solved.curve.model.name,
            no_stockout_wait_hours=solved.curve.model.no_stockout_wait_hours,
            knee_points=knee_points,
            design=design,
            refusal=refusal,
            cheapest=sizing.cheapest(curve),
            cheapest_meeting_requirement=None,
            workload=solved.design.workload if design else None,
            provisional=any(each and each.provisional for each in (cautious, solved, self.whole)),
        )

    def _price(self) -> None:
        """The cheapest depots. With several types, one that is off the curve may be cheaper."""
        answer, needed = self.answer, self.needed
        cheapest = answer.cheapest
        meeting = sizing.cheapest_from(self.curve, cheapest, needed)
        self.answer = answer = replace(answer, cheapest_meeting_requirement=meeting)
        if answer.system.varied:
            drawn = (*self.sampled.points, *self.sampled.efficient)
            every = filter(None, (needed, answer.design, meeting, *drawn, cheapest))
            # Of two estimates for one list, the curve's stands, so that its lists compare fairly.
            distinct = {point.depot: point for point in every}.values()
            rivals = sorted(distinct, key=lambda point: point.cost_per_year or 0)
            cheapest, meeting = rivals[0], needed and self._first_meeting(rivals, needed)
        self.answer = replace(
            answer,
            cheapest=cheapest,
            cheapest_meeting_requirement=meeting,
            provisional=answer.provisional or self._waiting,
        )

    def _first_meeting(self, rivals: list[Point], needed: Point) -> Point:
        """A list that does well at the median may run short of a type at a shorter MTBF."""
        able = [p for p in rivals if p.depot == needed.depot or sizing.meets(self.scenario, p)]
        if not (sized := self._sized_with_confidence):
            return able[0]
        if sized.curve.model.lists:
            there = sized.curve.of_lists(np.array([point.depot for point in able]))
            enough = {point.depot for point in there if sizing.meets(self.scenario, point)}
        else:  # one more simulation, and else only a list that holds all that is needed
            enough = {p.depot for p in able if np.greater_equal(p.depot, needed.depot).all()}
            first = able[0]
            if first.depot not in enough and not self._waiting:
                tried = self._solved(built(sized.scenario, first.capacity, first.stock), "cheapest")
                if sizing.meets(self.scenario, tried.point):
                    return first
        return next(p for p in able if p.depot in enough or p.depot == needed.depot)

    @cached_property
    def _sized_with_confidence(self) -> Solved | None:
        case = uncertainty.cautious_case(resizable(self.scenario))
        return self.cautious or (self._solved(case, "needed") if case else None)

    @cached_property
    def needed(self) -> Point | None:
        """The depot that the requirement asks for, whatever fixes the design's."""
        if self.cautious:
            return self.cautious.point and self.solved.point
        if not (cautious := self._sized_with_confidence):
            point = sizing.if_any(sizing.needed, self.curve)
            # A formula that holds for a fixed capacity need not hold for this depot.
            if self.curve.model.instant and not self.whole.survey and declined(self.curve, point):
                return self._solved(resizable(self.scenario), "needed").point
            return point
        if not (sized := cautious.point):
            return None
        return self._solved(built(self.scenario, sized.capacity, sized.stock), "built").point

    @property
    def survey(self) -> Survey | None:
        """The design's, if simulation answers it."""
        return self.solved.survey

    @property
    def ignored(self) -> list[str]:
        return self.solved.ignored

    @property
    def capacity(self) -> int | None:
        """The design's, or a fixed one that the model has no answer for."""
        return self.answer.design.capacity if self.answer.design else fixed_capacity(self.scenario)

    @property
    def stocked(self) -> Scenario:
        """Ready to simulate at that capacity."""
        return with_stock(self.scenario, self.answer.design.stock if self.answer.design else None)

    @cached_property
    def basis(self) -> Scenario:
        """What to derive other designs from, so that all heed the same inputs as this one."""
        scenario, model = self.scenario, answering(self.scenario)
        if not model.instant or (self.survey and model.ignored(scenario)):
            return replace(scenario, model=SimulatedModel.name)
        return replace(scenario, model=model.name, **{key: DEFAULTS[key] for key in self.ignored})

    @cached_property
    def sampled(self) -> SampledCurve:
        points = self.curve.points(self._capacities)
        answered = np.array([point.capacity for point in points], dtype=np.int64)
        waits, next_waits = (self.curve.at(answered + more).wait_hours for more in (0, 1))
        return SampledCurve(
            model=self.curve.model.name,
            points=points,
            savings_hours=(waits - next_waits).tolist(),
            why_no_answer=self.curve.model.why_no_answer(),
            samples=[
                Sample(each.capacity, each.wait_hours.best, each.wait_hours[::2])
                for each in (self.whole.survey.real if self.whole.survey else ())
            ],
            efficient=efficient_points(self.curve, answered, self.answer.marked),
        )

    def second_opinions(self) -> dict[str, Waits]:
        """The other models' waits over the same span, by name. A faint line needs fewer points."""
        capacities = every = self._capacities
        if every.size > 100:  # the verdict will ask for those near the design
            near = np.abs(every - getattr(self.answer.design, "capacity", 0)) <= 4
            capacities = every[near | (np.arange(every.size)[::-1] % 3 == 0)]
        return {
            other.model.name: Waits(capacities.tolist(), other.at(capacities).wait_hours.tolist())
            for other in self.whole.curves
            if other is not self.curve
        }

    @cached_property
    def _capacities(self) -> Ints:
        """Every capacity if the curve is short, and else some, most densely at the knee."""
        marked = np.array([point.capacity for point in self.answer.marked], dtype=np.int64)
        top = max(self._top, round(marked.max(initial=0) * 1.05) + 2)
        if top < FULL_CURVE_POINTS:
            return spread(0, top, FULL_CURVE_POINTS)
        knees = [point.capacity for point in self.answer.knee_points] or [MAX_CAPACITY]
        margin = (knees[-1] - knees[0]) // 6 + 2
        knee = spread(knees[0] - margin, knees[-1] + margin, 60)
        return np.unique(np.concatenate([spread(0, top, 30), knee, marked]))
