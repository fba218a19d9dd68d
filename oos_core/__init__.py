"""Size the spares depot of an on-orbit servicing system.

The names below are the public interface. The submodules are not, and may change.
"""

from oos_core.errors import Refusal
from oos_core.scenario import Scenario

__all__ = ["Refusal", "Scenario"]
