"""Which part of a curve a chart shows."""

from collections.abc import Sequence

from oos_core.inputs.links.page_keys import ViewOptions
from oos_core.studies.results import Point, Sample


def frame(
    points: Sequence[Point], marked: Sequence[Point | Sample], options: ViewOptions
) -> tuple[float, float, list[float]]:
    """The capacities to show, and the waits that must fit."""
    if not points:
        return 0, 1, []
    if options.frame == "whole" or not marked:
        marked = points
    low, high = min(each.capacity for each in marked), max(each.capacity for each in marked)
    margin = max(high - low, 4) / 8
    right = min(high + margin, max(each.capacity for each in points) + margin / 4)
    return max(low - margin, -margin / 4), right, [each.wait_hours for each in marked]
