"""Labels for points on a falling curve, placed so that none overlaps another."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise, product
from typing import Any, NamedTuple

_HEIGHT = 19
_CHARACTER_WIDTH = 7.6
# Pixels from a point to its label's left middle, nearest first. Above and to the right of a
# falling curve there is always room, so the left is a last resort.
_OFFSETS = sorted(
    product((8, 26, 48, 80, -14, -40, -80, -130, -190), range(-16, -260, -_HEIGHT)),
    key=lambda offset: math.hypot(*offset) + 30 * (offset[0] < 0),
)


class Label(NamedTuple):
    x: float
    y: float
    text: str
    colour: str


class Box(NamedTuple):
    """In pixels from the top left of the plotting area."""

    left: float
    top: float
    right: float
    bottom: float

    def meets(self, other: "Box") -> bool:
        across = self.left < other.right and other.left < self.right
        return across and self.top < other.bottom and other.top < self.bottom


class _Place(NamedTuple):
    dx: int
    dy: int
    text: Box
    leader: Box


def _share(value: float, axis: dict[str, Any]) -> float:
    low, high = axis["range"]
    return (value - low) / (high - low)


def place(
    labels: Sequence[Label],
    x_axis: dict[str, Any],
    y_axis: dict[str, Any],
    area: Box,
    obstacles: Sequence[Box] = (),
) -> list[dict[str, Any]]:
    """Annotations for `labels`. Earlier ones get the nearer places, so go from right to left."""
    log = y_axis["type"] == "log"
    heights = [math.log10(max(label.y, 1e-300)) if log else label.y for label in labels]
    spots = [
        (_share(label.x, x_axis) * area.right, (1 - _share(height, y_axis)) * area.bottom)
        for label, height in zip(labels, heights, strict=True)
    ]
    obstacles = [*obstacles, *(Box(x - 6, y - 6, x + 6, y + 6) for x, y in spots)]
    # From one point to the next, the curve stays within the box that they span.
    curve = [Box(*left, *right) for left, right in pairwise(sorted(spots))]
    placed: list[_Place] = []
    annotations = []
    for label, height, (x, y) in zip(labels, heights, spots, strict=True):
        width = _CHARACTER_WIDTH * len(re.sub("<.*?>", "", label.text)) + 8
        if best := _best_place(
            x, y, width, area, [*obstacles, *(b for b in curve if b.right <= x)], placed
        ):
            placed.append(best)
            annotations.append(
                {"x": label.x, "y": height, "text": label.text, "ax": best.dx, "ay": best.dy}
                | {"xanchor": "left", "font": {"size": 12.5, "color": label.colour}}
                | {"arrowcolor": label.colour, "arrowwidth": 0.8, "arrowhead": 0}
                | {"standoff": 6, "borderpad": 0}
            )
    return annotations


def _best_place(
    x: float, y: float, width: float, area: Box, obstacles: Sequence[Box], placed: Sequence[_Place]
) -> _Place | None:
    """The nearest free place, if possible one where no leader line runs through any text."""
    fallback = None
    for dx, dy in _OFFSETS:
        text = Box(x + dx, y + dy - _HEIGHT / 2, x + dx + width, y + dy + _HEIGHT / 2)
        if text.left < 0 or text.right > area.right + 14 or text.top < -10:
            continue
        if any(map(text.meets, obstacles)) or any(text.meets(other.text) for other in placed):
            continue
        end = min(max(x, text.left), text.right)
        place = _Place(dx, dy, text, leader=Box(min(x, end), text.bottom, max(x, end), y))
        if not any(text.meets(other.leader) or place.leader.meets(other.text) for other in placed):
            return place
        fallback = fallback or place
    return fallback
