"""Parts of curves, by de Casteljau's algorithm."""

from typing import TypeAlias

import numpy as np

from bernstein._algorithms.pieces import Floats, Pieces
from bernstein._kernels.subdivide import split_curves

# Points of shape (degree + 1, ..., dim), and weights (degree + 1, ...) or None.
Net: TypeAlias = tuple[Floats, Floats | None]


def split_net(
    points: Floats, weights: Floats | None, t: float | Floats
) -> tuple[Net, Net]:
    """The parts on [0, t] and on [t, 1] of curves on [0, 1].

    `t` is one number, or has the shape of the batch, ``points.shape[1:-1]``. The end
    points are kept exactly, and the two parts have the same joint.
    """
    if weights is not None:
        weights = np.ascontiguousarray(weights)
    return split_curves(np.ascontiguousarray(points), weights, t, 1 - t)


def split(pieces: Pieces, t: float) -> tuple[Pieces, Pieces]:
    """The parts before and after `t`, which is strictly inside the domain."""
    breaks = pieces.breaks
    if len(breaks) == 2:
        start, end = breaks.tolist()
        left, right = _cut((pieces.points, pieces.weights), start, end, t)
        return Pieces(*left, np.array((start, t))), Pieces(*right, np.array((t, end)))
    return restrict(pieces, float(breaks[0]), t), restrict(pieces, t, float(breaks[-1]))


def restrict(pieces: Pieces, a: float, b: float) -> Pieces:
    """The part on [a, b], with a < b. Outside the domain the end segments continue.

    Its ends are the joints that `split` gives at a and at b.
    """
    first = int(np.searchsorted(pieces.breaks[1:-1], a, "right"))
    stop = int(np.searchsorted(pieces.breaks[1:-1], b, "left")) + 1
    points = pieces.points[:, first:stop].copy()
    weights = None if pieces.weights is None else pieces.weights[:, first:stop].copy()
    breaks = pieces.breaks[first : stop + 1].copy()
    ends = breaks.tolist()
    for i in {0, stop - first - 1}:
        net = points[:, i].copy(), None if weights is None else weights[:, i].copy()
        start, end = ends[i : i + 2]
        low, high = a if i == 0 else start, b if i == stop - first - 1 else end
        points[:, i], part_weights = _between(net, start, end, low, high)
        if weights is not None:
            weights[:, i] = part_weights
    breaks[0], breaks[-1] = a, b
    return Pieces(points, weights, breaks)


def _cut(net: Net, start: float, end: float, t: float) -> tuple[Net, Net]:
    width = end - start
    return split_curves(*net, (t - start) / width, (end - t) / width)


def _between(net: Net, start: float, end: float, a: float, b: float) -> Net:
    """The net on [a, b] of one on [start, end]."""
    to_b, from_a = _cut(net, start, end, b)[0], _cut(net, start, end, a)[1]
    # The longer of the two is cut again, since the other may have no length at all.
    if b - start >= end - a:
        part, other, row = _cut(to_b, start, b, a)[1], from_a, 0
    else:
        part, other, row = _cut(from_a, a, end, b)[0], to_b, -1
    for array, source in zip(part, other, strict=True):
        if array is not None and source is not None:
            array[row] = source[row]
    return part
