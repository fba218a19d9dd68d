"""All that some runs have counted."""

import operator
from typing import NamedTuple

import numpy as np

from oos_core.arrays import Floats, Ints
from oos_core.models.simulated.loop.layout import Memory, Totals


class ByType(NamedTuple):
    """Each type's part of the totals. Without a table, all modules are one type."""

    failures: Ints
    unfilled: Ints
    stockouts: Ints
    left_low: Ints
    wait_hours: Floats


class Tally(NamedTuple):
    totals: Totals
    by_type: ByType
    wait_counts: Ints

    def plus(self, other: "Tally") -> "Tally":
        return Tally(
            Totals(*map(operator.add, self.totals, other.totals)),
            ByType(*map(operator.add, self.by_type, other.by_type)),
            self.wait_counts + other.wait_counts,
        )


def tally_of(totals: Totals, memory: Memory) -> Tally:
    """Of the runs that were made in this memory."""
    if memory.types:
        columns = [memory.types.kinds[name] for name in ("counted", *ByType._fields[1:])]
    else:
        columns = [np.array([getattr(totals, name)]) for name in ByType._fields]
    return Tally(totals, ByType(*columns), memory.wait_counts)
