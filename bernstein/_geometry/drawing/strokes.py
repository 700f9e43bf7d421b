"""The lines that make up a picture of one curve. NaN rows lift the pen.

A curve in one dimension is drawn as the graph (t, y).
"""

import math

import numpy as np

from bernstein._core.pieces import Floats, Pieces
from bernstein._geometry.drawing.picture import vertices_of


def polyline(pieces: Pieces, is_warped: bool) -> Floats:
    """Points of the curve whose polyline looks like it; see picture.pyx."""
    return vertices_of(pieces, _seeds(pieces), is_warped)


def _seeds(pieces: Pieces) -> Floats:
    """Rows (u, 1 - u) so close that no wiggle of a segment hides from their thirds.

    Four points fix a cubic. In the angle θ with u = sin²θ, a basis function of a high
    degree n is a bump of width 1 / √n.
    """
    n = max(pieces.degree, 1)
    if n <= 3 and pieces.weights is None:
        return np.array([(0.0, 1.0), (1.0, 0.0)])
    u = np.sin(np.linspace(0, np.pi / 2, 2 * min(n, 4 * math.isqrt(n) + 4))) ** 2
    if pieces.weights is not None:
        # Uneven weights crowd those bumps into the ends, as far as their ratios reach.
        reach = np.abs(np.diff(np.log(pieces.weights), axis=0)).max(initial=0)
        if reach > 1:
            depths = np.arange(1, reach + math.log(n), 1 / math.sqrt(n))
            u = np.append(u, np.exp(-depths))
    near = np.unique(u[u < 0.5])
    half = np.column_stack([near, 1 - near])
    return np.concatenate([half, half[::-1, ::-1]])


def polygon(pieces: Pieces) -> Floats:
    """The control points. Those of a graph are evenly spaced along their segment."""
    points = pieces.points[:, :, 0]
    if pieces.dim == 1:
        t = np.linspace(pieces.breaks[:-1], pieces.breaks[1:], max(len(points), 2))
        points = np.stack(np.broadcast_arrays(t, points[..., 0]), axis=-1)
    return _separate(points.swapaxes(0, 1))


@np.errstate(over="ignore", invalid="ignore")  # the teeth are clipped
def comb(
    feet: Floats,
    normals: Floats,
    curvatures: Floats,
    spacing: float,
    size: float,
    scale: float | None,
) -> tuple[Floats, Floats]:
    """Teeth that point away from the centre of curvature, and the line of their tips.

    The feet are `spacing` apart along a curve of this `size`.
    """
    # The scale must not magnify the rounding on a straight line. A curvature counts if
    # it would bend the whole curve by more than a millionth of its size.
    bent = np.abs(curvatures[np.isfinite(curvatures)])
    bent = bent[bent * size > 1e-6]
    if scale is None:
        # A percentile, so that one sharp bend does not flatten all other teeth.
        scale = 0.2 * size / float(np.percentile(bent, 95)) if len(bent) else 0.0
    reach = np.nan_to_num(scale * curvatures).clip(-size / 2, size / 2)
    tips = feet - reach[:, None] * np.nan_to_num(normals)
    # No chord is longer than its arc, except across a gap between segments.
    chords = np.hypot.reduce(np.diff(feet, axis=0), axis=1)
    lifts = 1 + np.flatnonzero(chords > 1.01 * spacing)
    return _separate(np.stack([feet, tips], axis=1)), np.insert(tips, lifts, np.nan, 0)


def _separate(strokes: Floats) -> Floats:
    lifts = np.full((len(strokes), 1, strokes.shape[-1]), np.nan)
    return np.concatenate([strokes, lifts], axis=1).reshape(-1, strokes.shape[-1])[:-1]
