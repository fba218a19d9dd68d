"""Size the spares depot of an on-orbit servicing system.

The names below are the public interface. The submodules are not, and may change.
"""

from oos_core.api import simulate, solve
from oos_core.errors import Refusal
from oos_core.inputs.files import read_fleet
from oos_core.inputs.files.modules import read_modules
from oos_core.inputs.scenario import Scenario

__all__ = ["Refusal", "Scenario", "read_fleet", "read_modules", "simulate", "solve"]
