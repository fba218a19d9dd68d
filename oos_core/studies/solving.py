"""One scenario's curve and design, by the model that must answer it."""

from collections.abc import Callable
from functools import cached_property, partial

from oos_core.errors import Refusal
from oos_core.inputs.building import system_of
from oos_core.inputs.scenario import Scenario
from oos_core.models import answering, covering
from oos_core.studies import sizing
from oos_core.studies.curve import Curve
from oos_core.studies.designs import declined
from oos_core.studies.results import Design, Point
from oos_core.studies.survey import Survey, measured
from oos_core.system import System

# Gives a scenario's survey, in a role. The role "" wants the whole curve, and others the design.
Surveying = Callable[[Scenario, str], Survey]


def simulating(
    scenario: Scenario, role: str, progress: Callable[[float], None] = lambda share: None
) -> Survey:
    return Survey(scenario, partial(measured, scenario), whole_curve=not role, progress=progress)


def not_simulating(scenario: Scenario, role: str) -> Survey:
    return Survey.resumed(scenario, ())


class Solved:
    """If `surveying` gives an unfinished survey, an instant model stands in, provisionally."""

    point: Point | None
    refusal: str  # why there is no point

    def __init__(
        self,
        scenario: Scenario,
        surveying: Surveying,
        role: str,
        prepare: Callable[[Curve], object] = lambda curve: None,
    ) -> None:
        """`prepare` has a curve solve at once what later searches will ask for."""
        self.scenario, self._prepare = scenario, prepare
        self.survey: Survey | None = None
        self.declined: list[str] = []  # why a model that reads every input did not answer
        self.provisional = False
        if instant := answering(scenario).instant:
            self._size(Curve(scenario))
            self.declined = declined(self.curve, self.point)
            if not self.declined:
                return
        self.survey = survey = surveying(scenario, role)
        if survey.wanted is None and not survey.refusal:
            self._size(survey.curve())
            return
        if not instant:
            self._size(Curve(scenario))
        self.provisional = True
        if survey.refusal:
            self.point, self.refusal = None, survey.refusal

    def _size(self, curve: Curve) -> None:
        self.curve = curve
        self.point, self.refusal = None, ""
        self._prepare(curve)
        try:
            self.point = sizing.design(curve)
        except Refusal as refusal:
            self.refusal = str(refusal)

    @property
    def waiting(self) -> bool:
        """For a simulation that can be had."""
        return self.provisional and not (self.survey and self.survey.refusal)

    @cached_property
    def design(self) -> Design:
        return Design(
            point=self.point,
            workload=self.curve.workload(self.point) if self.point else None,
            overloaded=self.system.overloaded,
            model=self.curve.model.name,
            provisional=self.provisional,
        )

    @cached_property
    def system(self) -> System:
        """The scenario's own, which one that stands in may only resemble."""
        return system_of(self.scenario) if self.provisional else self.curve.system

    @cached_property
    def ignored(self) -> list[str]:
        """The inputs that are set, and that the answer does without."""
        return [] if self.survey else self.curve.model.ignored(self.scenario)

    @cached_property
    def curves(self) -> list[Curve]:
        """This curve among those of the other instant models, the roughest first."""
        scenario, own = self.curve.scenario, type(self.curve.model)
        return [
            self.curve if model is own else Curve(scenario, model(scenario, self.curve.system))
            for model in covering(scenario)
            if model is own or model.instant
        ]
