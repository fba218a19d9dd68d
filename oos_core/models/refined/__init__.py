"""The refined model, derived in docs/refined-model.md. Equations R1–R10 are on that page."""

from functools import cached_property

from oos_core.arrays import Ints
from oos_core.models.analytic import AnalyticModel
from oos_core.models.protocol import Performance
from oos_core.models.refined.checked_range import unchecked
from oos_core.models.refined.equations import RefinedEquations
from oos_core.models.refined.servicer_limits import declines


class RefinedModel(AnalyticModel):
    name = "refined"
    reads = AnalyticModel.reads | {"servicers", "turnaround"}

    @cached_property
    def _equations(self) -> RefinedEquations:
        return RefinedEquations(self.system)

    def evaluate(self, capacities: Ints) -> Performance:
        return self._equations.evaluate(capacities)

    def unchecked(self, fill_rate: float, utilisation: float) -> list[str]:
        return unchecked(self.system, fill_rate, utilisation)

    def declines(self, fill_rate: float, utilisation: float) -> list[str]:
        return declines(self.system, fill_rate, utilisation)
