"""Size the spares depot of an on-orbit servicing system.

The names below are the public interface. The submodules are not, and may change.
"""

from oos_core.api import simulate, solve
from oos_core.errors import Refusal
from oos_core.inputs.files import read_fleet
from oos_core.inputs.files.modules import read_modules
from oos_core.inputs.scenario import Scenario
from oos_core.notebook import display
from oos_core.notebook.frames import to_frame
from oos_core.optimising import optimize
from oos_core.sweeping import sweep

__all__ = [
    "Refusal",
    "Scenario",
    "optimize",
    "read_fleet",
    "read_modules",
    "simulate",
    "solve",
    "sweep",
    "to_frame",
]

display.install()
