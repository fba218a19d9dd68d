"""Where the model for several types leaves a stock list to simulation."""

from oos_core.arrays import Ints
from oos_core.models.refined.types.waits import Equations


def declines(equations: Equations, stock: Ints) -> list[str]:
    """A short phrase for each reason that the wait may be 5% out, or the fill rate 0.015."""
    if equations.shortages.sketched:
        return ["more spares are on order than the largest depot holds"]
    return ["the servicers are overloaded"] * equations.system.overloaded
