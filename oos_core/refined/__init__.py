"""The refined model, derived in docs/refined-model.md. Equations R1–R10 are on that page."""

from oos_core.refined.checked_range import unchecked
from oos_core.refined.model import RefinedModel

__all__ = ["RefinedModel", "unchecked"]
