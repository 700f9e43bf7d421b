"""The ends and joints of splines, on their way from scipy and back."""

import sys
from collections.abc import Sequence

import numpy as np

from bernstein._algebra.arithmetic import elevate_degree
from bernstein._core.numbers.scaling import EPSILON
from bernstein._core.pieces import Floats, Pieces

# How many times as wide as the domain the pieces of `with_level_ends` are. Outside its
# own interval a piece of degree n magnifies rounding by the n-th power of the distance,
# so they must cover all that a user asks for. But scipy integrates from the first
# breakpoint, and loses this factor of accuracy.
LEVEL_REACH = 2.0**20


def close_seam(points: Floats, knots: Floats, c: Floats, periodic: bool) -> None:
    """End each column of a B-spline's `points` at its start, if only rounding differs.

    The ends of a clamped spline are its own data, and stay unless it is periodic.
    """
    k = len(points) - 1
    if k == 0 or (knots[1] == knots[k] and knots[-2] == knots[-1 - k] and not periodic):
        return
    with np.errstate(all="ignore"):
        used = np.concatenate([c[: k + 1], c[-k - 1 :]])
        slack = 16 * (k + 1) * EPSILON * np.abs(used).max(axis=0)
        # Where the coefficients wrap round, the knots were meant to as well. Rounding
        # them moves an end as much as a shift of the parameter by that rounding would.
        spans = knots[k + 1 : -1] - knots[1 : -k - 1]
        shift = 4 * k * k * EPSILON * np.abs(knots).max() / spans[[0, -1]].min()
        spread = np.ptp(used, axis=0)
        wraps = (np.abs(c[:k] - c[-k:]) <= slack).all(axis=0)
        slack = np.minimum(slack + wraps * shift * spread, 1e-3 * spread)
        start, end = points[0, 0], points[-1, -1]
        np.copyto(end, start, where=np.abs(end - start) <= slack)


def with_level_ends(pieces: Pieces) -> Pieces:
    """With a wide constant segment before the first one and after the last."""
    points, breaks = pieces.points, pieces.breaks
    first, last = breaks.item(0), breaks.item(-1)
    reach, largest = LEVEL_REACH * (last - first), sys.float_info.max
    if max(-first, last) > largest / 4:
        raise ValueError(
            f"the domain ({first}, {last}) leaves no room for the constant pieces that "
            'stand for extrapolate="constant" in scipy'
        )
    before, after = (
        end.repeat(len(points), axis=0) for end in (points[:1, :1], points[-1:, -1:])
    )
    outer = max(first - reach, -largest / 2), min(last + reach, largest / 2)
    return Pieces(
        np.concatenate([before, points, after], axis=1),
        None,
        np.concatenate([outer[:1], breaks, outer[1:]]),
    )


def to_bspline(pieces: Pieces) -> tuple[Floats, Floats]:
    """Knots, and coefficients (rows, members, dim). A closed joint has one row."""
    n, points = pieces.degree, pieces.points
    joined = (points[0, 1:] == points[-1, :-1]).all(axis=(1, 2)) & (n > 0)
    kept = np.ones((pieces.segments, n + 1), bool)
    kept[1:, 0] = ~joined
    knots = pieces.breaks.repeat(np.append(kept.sum(axis=1), n + 1))
    return knots, points.swapaxes(0, 1)[kept]


def concatenate(parts: Sequence[Pieces]) -> tuple[Floats, Floats | None]:
    """The points and weights of all segments in turn, in their highest degree."""
    degree = max(part.degree for part in parts)
    parts = [
        elevate_degree(p, degree - p.degree) if p.degree < degree else p for p in parts
    ]
    points = np.concatenate([part.points for part in parts], axis=1)
    if all(part.weights is None for part in parts):
        return points, None
    weights = [
        np.ones(p.points.shape[:3]) if p.weights is None else p.weights for p in parts
    ]
    return points, np.concatenate(weights, axis=1)
