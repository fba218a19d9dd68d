"""One scenario, solved: its answer at once, and its whole curve on request."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from oos_core.arrays import Ints
from oos_core.errors import Refusal
from oos_core.inputs.scenario import DEFAULTS, Scenario, system_of
from oos_core.models import answering, covering
from oos_core.models.simulated.model import SimulatedModel
from oos_core.studies import sizing
from oos_core.studies.curve import Curve, spread
from oos_core.studies.designs import declined
from oos_core.studies.results import Answer, KneePoint, Sample, SampledCurve, Waits
from oos_core.studies.sizing import KNEE_FILL_RATES
from oos_core.studies.survey import Survey
from oos_core.system import MAX_CAPACITY

# A longer curve is thinned.
FULL_CURVE_POINTS = 200


class Analysis:
    """Keeps the curves that it solved, so that later questions share the work.

    If simulation must answer, `surveying` is asked for it. Should that return an unfinished survey,
    an instant model's answer stands in, marked as provisional.
    """

    answer: Answer

    def __init__(
        self, scenario: Scenario, surveying: Callable[[Scenario], Survey] = Survey.completed
    ) -> None:
        self.scenario = scenario
        self.survey: Survey | None = None
        self.declined: list[str] = []  # why a model that reads every input did not answer
        if instant := answering(scenario).instant:
            self._solve(Curve(scenario))
            self.declined = declined(self.curve, self.answer.design)
            if not self.declined:
                return
        self.survey = survey = surveying(scenario)
        if survey.wanted is None and not survey.refusal:
            self._solve(survey.curve())
            return
        if not instant:
            self._solve(Curve(scenario))
        self.answer = replace(self.answer, system=system_of(scenario), provisional=True)
        if survey.refusal:
            self.answer = replace(self.answer, design=None, workload=None, refusal=survey.refusal)

    def _solve(self, curve: Curve) -> None:
        self.curve = curve
        self._top = round(curve.model.rough_capacity(KNEE_FILL_RATES[-1]) * 1.08) + 3
        count = FULL_CURVE_POINTS + 1 if self._top < FULL_CURVE_POINTS else 30
        curve.at(spread(0, self._top + 1, count))
        tests = [sizing.fills(fill) for fill in KNEE_FILL_RATES]
        found = zip(KNEE_FILL_RATES, tests, curve.smallest(tests), strict=True)
        knee_points = tuple(
            KneePoint(**vars(sizing.chosen(curve, capacity, test)), required_fill_rate=fill)
            for fill, test, capacity in found
            if capacity is not None
        )
        try:
            design, reason = sizing.design(curve), ""
        except Refusal as refusal:
            design, reason = None, str(refusal)
        self.answer = Answer(
            scenario=self.scenario,
            system=curve.system,
            model=curve.model.name,
            no_stockout_wait_hours=curve.model.no_stockout_wait_hours,
            knee_points=knee_points,
            design=design,
            refusal=reason,
            cheapest=(cheapest := sizing.cheapest(curve)),
            cheapest_meeting_requirement=sizing.cheapest_meeting_requirement(curve, cheapest),
            workload=curve.workload(design.capacity) if design else None,
            provisional=False,
        )

    @property
    def capacity(self) -> int | None:
        """The design's, or a fixed one that the model has no answer for."""
        return self.answer.design.capacity if self.answer.design else self.scenario.capacity

    @cached_property
    def ignored(self) -> list[str]:
        """The inputs that are set, and that the answer does without."""
        return [] if self.survey else self.curve.model.ignored(self.scenario)

    @cached_property
    def basis(self) -> Scenario:
        """What to derive other designs from, so that all heed the same inputs as this one."""
        scenario, model = self.scenario, answering(self.scenario)
        if not model.instant or (self.survey and model.ignored(scenario)):
            return replace(scenario, model=SimulatedModel.name)
        return replace(scenario, model=model.name, **{key: DEFAULTS[key] for key in self.ignored})

    @cached_property
    def curves(self) -> list[Curve]:
        """This curve among those of the other instant models, the roughest first."""
        scenario, own = self.curve.scenario, type(self.curve.model)
        return [
            self.curve if model is own else Curve(scenario, model(scenario, self.curve.system))
            for model in covering(scenario)
            if model is own or model.instant
        ]

    @cached_property
    def sampled(self) -> SampledCurve:
        points = self.curve.points(self._capacities)
        answered = np.array([point.capacity for point in points], dtype=np.int64)
        waits, next_waits = (self.curve.at(answered + more).wait_hours for more in (0, 1))
        return SampledCurve(
            points=points,
            savings_hours=(waits - next_waits).tolist(),
            why_no_answer=self.curve.model.why_no_answer(),
            samples=[
                Sample(each.capacity, each.wait_hours.best, each.wait_hours[::2])
                for each in (self.survey.real if self.survey else ())
            ],
        )

    def second_opinions(self) -> dict[str, Waits]:
        """The other models' waits over the same capacities, by name."""
        capacities = self._capacities
        return {
            other.model.name: Waits(capacities.tolist(), other.at(capacities).wait_hours.tolist())
            for other in self.curves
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
