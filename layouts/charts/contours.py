"""Labelled contours over a map whose cell (x, y) is centred on those whole numbers.

Plotly's own take only evenly spaced levels, and let their labels overlap.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from layouts.charts.style import INK, Figure, Size, line
from oos_core.arrays import Floats

CHARACTER_WIDTH, LINE_HEIGHT = 7.6, 19  # pixels, at most
_CORNERS = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])


def segments(heights: Floats, level: float) -> Floats:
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


def contours(
    heights: Floats, levels: Mapping[str, float], area: Size, avoid: Sequence[tuple[float, float]]
) -> tuple[Figure, list[dict[str, Any]]]:
    """A trace of the lines, and an annotation on each. A line with no room for one is left out.

    `levels` are by their labels, `area` is the map's size, and no label covers a point of `avoid`.
    """
    cell = np.array(area) / heights.shape[::-1]
    pieces = {text: segments(heights, level) for text, level in levels.items()}
    middles = {text: (each.mean(axis=1) + 0.5) * cell for text, each in pieces.items()}
    taken = [((np.array(point) + 0.5) * cell, np.array([11, 11])) for point in avoid]
    ends: list[Sequence[float | None]] = []
    labels = []
    for text, spots in middles.items():
        half = np.array([CHARACTER_WIDTH * len(text) + 6, LINE_HEIGHT]) / 2
        free = ((spots >= half) & (spots <= np.array(area) - half)).all(axis=1)
        for centre, reach in taken:
            free &= (abs(spots - centre) >= half + reach).any(axis=1)
        if not (spots := spots[free]).size:
            continue
        # Clear of the other lines if it can be, and then near the middle of the map.
        others = np.concatenate([np.empty((0, 2)), *(m for t, m in middles.items() if t != text)])
        clearance = (abs(spots[:, None] - others) / half).max(axis=2).min(axis=1, initial=1.5)
        best = spots[np.argmax(clearance - 0.3 * np.hypot(*(spots / area - 0.5).T))]
        taken.append((best, half))
        x, y = (best / cell - 0.5).tolist()
        labels.append(
            {"x": x, "y": y, "text": text, "showarrow": False, "font": {"size": 12}}
            | {"bgcolor": "rgba(255,255,255,0.9)", "borderpad": 0}
        )
        ends += [end for piece in pieces[text].round(2).tolist() for end in (*piece, (None, None))]
    lines = line("Contours", [x for x, _ in ends], [y for _, y in ends], INK, width=1)
    return lines | {"showlegend": False}, labels
