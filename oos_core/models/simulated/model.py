"""The simulator as a model: a curve that never rises, through the capacities simulated."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Self

import numpy as np

from oos_core.arrays import Floats, Ints
from oos_core.inputs.scenario import Scenario
from oos_core.models.protocol import COMMON_KEYS, Model, Performance, TypePoint, Workload
from oos_core.models.simulated.measure import ENDLESS, Band, Measure, Refused
from oos_core.system import MAX_CAPACITY, System

_LOW, _BEST, _HIGH = range(3)
_TINY = 1e-9
_FALLING = [0, 1, 4]  # the rows of the table that more spares can only lower


class SimulatedModel(Model):
    """It simulates nothing itself: `studies.survey` chooses the capacities and hands it those.

    `measures` includes the endless depot. `pivot` and the capacity below it keep their own
    estimates, so that the design does not depend on what else was simulated. From `flat_from`, if
    nothing larger was simulated, stockouts are taken to add nothing.
    """

    name = "simulated"
    reads = COMMON_KEYS.union(
        {"resupply", "rocket", "horizon", "percentile", "servicers", "turnaround", "carry"}
        | {"schedule", "min_load", "launch_success", "modules"}
    )
    instant = False

    def __init__(
        self,
        scenario: Scenario,
        system: System,
        measures: Sequence[Measure | Refused] = (),
        pivot: int = ENDLESS,
        flat_from: int | None = None,
        side: int = _BEST,
    ) -> None:
        super().__init__(scenario, system)
        self._pivot, self._flat_from, self._side = pivot, flat_from, side
        self._given = measures
        ordered = sorted(measures, key=lambda each: each.capacity)
        self.measures = [each for each in ordered if isinstance(each, Measure)]
        self._refused = [each for each in ordered if isinstance(each, Refused)]

    def extremes(self) -> tuple[Self, Self]:
        given = self._given, self._pivot, self._flat_from
        best, worst = (type(self)(self.scenario, self.system, *given, s) for s in (_LOW, _HIGH))
        return best, worst

    def _falling(self, band_of: Callable[[Measure], Band]) -> Floats:
        """Least squares pools the neighbours that noise has put out of order."""
        from scipy.optimize import isotonic_regression  # slow to import

        low, raw, high = np.array([band_of(each) for each in self.measures]).T
        spread = high - low + _TINY * (raw + _TINY)
        best = isotonic_regression(raw, weights=(spread.min() / spread) ** 2, increasing=False).x
        best = np.where(np.isclose(best, raw, rtol=1e-12, atol=0), raw, best)
        capacities = [each.capacity for each in self.measures]
        if self._pivot in capacities:
            at = capacities.index(self._pivot)
            best[at] = raw[at]
            best[at:] = np.minimum(best[at:], raw[at])
            if self._pivot - 1 in capacities:
                best[at - 1] = raw[at - 1]
            best[:at] = np.maximum(best[:at], best[max(at - 1, 0) : at + 1].max())
        if self._side == _BEST:
            return np.minimum.accumulate(best)
        own = low if self._side == _LOW else high
        if self._side == _LOW:
            ends = np.minimum.accumulate(np.minimum(own, best))
        else:
            ends = np.maximum.accumulate(np.maximum(own, best)[::-1])[::-1]
        return np.where(np.equal(capacities, self._pivot), own, ends)

    @cached_property
    def _table(self) -> Floats:
        """A row for each field of `Performance`, with 1 − Φ for Φ. A column for each measure."""
        return np.array(
            [
                self._falling(lambda each: each.wait_hours),
                self._falling(lambda each: each.unfilled),
                [each.demand_per_hour for each in self.measures],
                [each.launches_per_hour for each in self.measures],
                self._falling(lambda each: each.percentile_hours),
                [each.module_kg for each in self.measures],
                [each.propellant_kg_per_hour for each in self.measures],
            ]
        )

    @cached_property
    def _nodes(self) -> tuple[Ints, Floats]:
        capacities = np.array([each.capacity for each in self.measures if each.capacity != ENDLESS])
        values = self._table[:, : capacities.size]
        if not capacities.size or any(each.capacity > capacities[-1] for each in self._refused):
            return capacities, values
        beyond, last = [MAX_CAPACITY], values[:, -1].copy()  # which no larger depot is worse than
        if self._flat_from is not None:
            # The endless depot has launches of its own, so those of the largest real one stand.
            last[_FALLING] = self._table[_FALLING, -1]
            beyond.append(self._flat_from)
        beyond = sorted({each for each in beyond if each > capacities[-1]})
        nodes = np.array([*capacities, *beyond])
        return nodes, np.hstack([values, *[last[:, None]] * len(beyond)])

    def evaluate(self, capacities: Ints) -> Performance:
        """Between two simulated capacities, a monotone cubic through the logarithms."""
        from scipy.interpolate import pchip_interpolate  # slow to import

        nodes, values = self._nodes
        answers = np.full((len(values), capacities.size), np.nan)
        if nodes.size:
            inside = (nodes[0] <= capacities) & (capacities <= nodes[-1])
            inside &= ~np.isin(capacities, [each.capacity for each in self._refused])
            wanted = capacities[inside]
            left = values[:, nodes.searchsorted(wanted, side="right") - 1]
            right = values[:, nodes.searchsorted(wanted)]
            between = left
            if nodes.size > 1:
                between = np.exp(pchip_interpolate(nodes, np.log(values + _TINY), wanted, axis=1))
            answers[:, inside] = (between - _TINY).clip(
                np.minimum(left, right), np.maximum(left, right)
            )
        found = Performance(answers[0], 1 - answers[1], *answers[2:])
        if self.scenario.percentile is None:
            return found._replace(percentile_hours=np.array(np.nan))
        return found

    @property
    def no_stockout_wait_hours(self) -> float:
        return float(self._table[0, -1])

    @property
    def no_stockout_percentile_hours(self) -> float:
        return float(self._table[4, -1])

    def workload(self, capacity: int, performance: Performance) -> Workload:
        return self._nearest(capacity).workload

    def by_type(self, capacity: int) -> tuple[TypePoint, ...]:
        return self._nearest(capacity).types

    def _nearest(self, capacity: int) -> Measure:
        """A design's own capacity is always simulated."""
        real = [each for each in self.measures if each.capacity != ENDLESS]
        return min(real, key=lambda each: abs(each.capacity - capacity))

    def rough_capacity(self, fill_rate: float) -> int:
        nodes, values = self._nodes
        enough = nodes[1 - values[1] >= fill_rate]
        # Where no depot is enough, the curve is flat from where the wait stops falling.
        flat = nodes[values[0] <= 1.05 * values[0].min(initial=np.inf)]
        return int(next(iter([*enough, *flat]), 0))

    def why_no_answer(self) -> str:
        reason = self._refused[0].reason if self._refused else "It was not simulated."
        return reason[0].lower() + reason[1:].removesuffix(".")
