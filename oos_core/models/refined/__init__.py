"""The refined model, derived in docs/refined-model.md. Equations R1–R10 are on that page."""

from functools import cached_property

from oos_core.arrays import Ints
from oos_core.inputs.scenario import DEFAULTS
from oos_core.models.analytic import AnalyticModel
from oos_core.models.protocol import Performance, Truth
from oos_core.models.refined.equations import RefinedEquations
from oos_core.models.refined.error_bound import truth


class RefinedModel(AnalyticModel):
    name = "refined"
    reads = AnalyticModel.reads | {"servicers", "turnaround"}

    @cached_property
    def _equations(self) -> RefinedEquations:
        return RefinedEquations(self.system)

    def evaluate(self, capacities: Ints) -> Performance:
        return self._equations.evaluate(capacities)

    def truth(self, wait_hours: float, fill_rate: float) -> Truth:
        if any(getattr(self.scenario, k) != DEFAULTS[k] for k in self.reads - AnalyticModel.reads):
            return Truth(wait_hours, wait_hours / 21)  # 5% of the least, or else it declines
        return truth(self.system, max(wait_hours - self.no_stockout_wait_hours, 0), fill_rate)
