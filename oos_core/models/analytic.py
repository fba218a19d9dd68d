"""What the published and the refined model share."""

from collections.abc import Mapping
from typing import ClassVar

from oos_core.models.inventory import rough_capacity
from oos_core.models.protocol import COMMON_KEYS, Model
from oos_core.models.queueing import no_stockouts


class AnalyticModel(Model):
    """A model of the paper's system that starts from the paper's queue."""

    reads = COMMON_KEYS
    assumes: ClassVar[Mapping[str, str]] = {
        "horizon": "the long run",
        "resupply": "the backorder rule",
        "rocket": "no limit on a launch",
    }

    @property
    def no_stockout_wait_hours(self) -> float:
        return no_stockouts(self.system).wait_hours

    def rough_capacity(self, fill_rate: float) -> int:
        return rough_capacity(self.system, fill_rate)
