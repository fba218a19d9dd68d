"""Labelled contours over a map whose cell (x, y) is centred on those whole numbers.

Plotly's own take only evenly spaced levels, and let their labels overlap. As annotations, the
labels would slow every repaint.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np

from layouts.charts.style import INK, Figure, Size, dots, line
from oos_core.arrays import Floats

CHARACTER_WIDTH, LINE_HEIGHT = 7.6, 19  # pixels, at most
# A shorter line would hide under its label, and on a ragged map there are dozens.
_SHORTEST_PIXELS = 90
_CORNERS = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
_HALO = ", ".join(f"{x}px {y}px 1px white" for x, y in product((-2, 0, 2), repeat=2))


def _segments(heights: Floats, level: float) -> Floats:
    """Marching squares: the two ends, as (x, y), of each piece. A NaN leaves a gap."""
    rows, columns = heights.shape
    start = np.stack([heights[y : rows - 1 + y, x : columns - 1 + x] for x, y in _CORNERS], axis=-1)
    end = np.roll(start, -1, axis=-1)
    whole = ~np.isnan(start).any(axis=-1, keepdims=True)
    # A square is crossed on two sides or on four, so the crossings come in pairs.
    y, x, side = crossed = np.nonzero(((start >= level) != (end >= level)) & whole)
    along = (level - start[crossed]) / (end[crossed] - start[crossed])
    offsets = _CORNERS[side] + along[:, None] * (_CORNERS[(side + 1) % 4] - _CORNERS[side])
    return np.reshape(np.column_stack([x, y]) + offsets, (-1, 2, 2))


def lines_at(heights: Floats, level: float) -> list[Floats]:
    """Each unbroken line at this level, as its points (x, y) in order."""
    neighbours = defaultdict(list)
    # Just under the level, so that no line runs through a corner, where it could fork.
    for ends in _segments(heights, level - 1e-6).round(10).tolist():
        start, end = map(tuple, ends)
        neighbours[start].append(end)
        neighbours[end].append(start)
    lines = []
    for first in sorted(neighbours, key=lambda point: len(neighbours[point])):  # open ends first
        points = [first]
        while neighbours[last := points[-1]]:
            points.append(neighbours[last].pop())
            neighbours[points[-1]].remove(last)
        if len(points) > 1:
            lines.append(np.array(points))
    return lines


def contours(
    heights: Floats, levels: Mapping[str, float], area: Size, avoid: Sequence[tuple[float, float]]
) -> list[Figure]:
    """Traces of the lines and of their labels. A line with no room for its label is left out.

    `levels` are by their labels, `area` is the map's size, and no label covers a point of `avoid`.
    """
    cell = np.array(area) / heights.shape[::-1]
    found = [
        (text, points, length)
        for text, level in levels.items()
        for points in lines_at(heights, level)
        if (length := np.hypot(*(np.diff(points, axis=0) * cell).T).sum()) >= _SHORTEST_PIXELS
    ]
    found.sort(key=lambda each: -each[2])
    middles = [(points[1:] + points[:-1] + 1) / 2 * cell for _, points, _ in found]
    taken = [((np.array(point) + 0.5) * cell, np.array([11, 11])) for point in avoid]
    lines, labels = line("Contours", [], [], INK, width=1), dots("Levels", [], [], {})
    labels |= {"mode": "text", "text": [], "textfont": {"size": 12, "shadow": _HALO}}
    for (text, points, _), own in zip(found, middles, strict=True):
        half = np.array([CHARACTER_WIDTH * len(text) + 6, LINE_HEIGHT]) / 2
        free = ((own >= half) & (own <= np.array(area) - half)).all(axis=1)
        for centre, reach in taken:
            free &= (abs(own - centre) >= half + reach).any(axis=1)
        if not (spots := own[free]).size:
            continue
        # Clear of the other lines if it can be, and then near the middle of the map.
        others = np.concatenate([np.empty((0, 2)), *(each for each in middles if each is not own)])
        clearance = (abs(spots[:, None] - others) / half).max(axis=2).min(axis=1, initial=1.5)
        best = spots[np.argmax(clearance - 0.3 * np.hypot(*(spots / area - 0.5).T))]
        taken.append((best, half))
        labels["text"].append(text)
        for name, at, along in zip("xy", best / cell - 0.5, points.T, strict=True):
            labels[name].append(float(at))
            lines[name] += [*along.round(2).tolist(), None]
    return [trace | {"showlegend": False} for trace in (lines, labels)]
