"""Polylines that stay near a curve."""

import numpy as np

from bernstein._algorithms.pieces import Floats, Pieces
from bernstein._algorithms.scaling import around_one
from bernstein._algorithms.subdivision import split_net
from bernstein._algorithms.unit_curves import EPSILON, norm

MOST_VERTICES = 5_000_000


def flatten(pieces: Pieces, tolerance: float) -> Floats:
    """Halve one curve until each part's control points are near its chord.

    The part then is too, since it lies in their convex hull.
    """
    exponent = np.frexp(np.abs(pieces.points).max())[1]
    points = np.ldexp(pieces.points[:, :, 0], -exponent)
    weights = None if pieces.weights is None else around_one(pieces.weights[:, :, 0])[0]
    with np.errstate(over="ignore"):
        limit = np.ldexp(tolerance, -exponent)
    if limit < 16 * EPSILON:
        least = np.ldexp(16 * EPSILON, exponent)
        raise ValueError(
            f"tolerance must be at least {least:.2g}, the rounding of this curve's "
            f"coordinates, got {tolerance}"
        )
    # Finished parts keep their place, as their two end points.
    chords = points[[0, -1]]
    unfinished = np.arange(pieces.segments)
    while True:
        deviation = _deviation(points)
        rough = deviation > limit - 4 * EPSILON
        if not rough.any():
            break
        # Halving quarters the deviation, which predicts the count before it is reached.
        expected = len(chords[0]) + np.sqrt(deviation[rough] / limit).sum()
        if expected * len(points) > 4 * MOST_VERTICES or expected > MOST_VERTICES:
            raise ValueError(
                f"tolerance {tolerance} needs about {expected:,.0f} vertices, which is "
                f"too many at this degree; use a larger one"
            )
        net = points[:, rough], None if weights is None else weights[:, rough]
        (left, left_weights), (right, right_weights) = split_net(*net, 0.5)
        points = _interleaved(left, right)
        if left_weights is not None and right_weights is not None:
            weights = _interleaved(left_weights, right_weights)
        copies = np.ones(len(chords[0]), np.intp)
        copies[unfinished[rough]] = 2
        chords = chords.repeat(copies, axis=1)
        unfinished = np.flatnonzero((copies == 2).repeat(copies))
        chords[:, unfinished] = points[[0, -1]]
    vertices = chords.swapaxes(0, 1).reshape(-1, pieces.dim)
    repeated = np.zeros(len(vertices), bool)
    repeated[2::2] = (vertices[2::2] == vertices[1:-1:2]).all(axis=-1)
    return np.ldexp(vertices[~repeated], exponent)


def _deviation(points: Floats) -> Floats:
    """How far each curve's control points are from the segment between its ends."""
    offsets = points - points[0]
    chord = offsets[-1]
    squared = (chord * chord).sum(axis=-1)
    along = (offsets * chord).sum(axis=-1) / np.where(squared > 0, squared, 1)
    furthest: Floats = norm(offsets - along.clip(0, 1)[..., None] * chord).max(axis=0)
    return furthest


def _interleaved(left: Floats, right: Floats) -> Floats:
    return np.stack([left, right], axis=2).reshape(len(left), -1, *left.shape[2:])
